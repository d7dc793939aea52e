import type { CodecDefinition } from "../codec/definition.js";
import type { Dialect } from "../dialect/dialect.js";
import type { Name } from "../names.js";
import type { Shape } from "../row/shape.js";

/** A value that was encoded when the fragment was made. If it was refused, running the fragment says so. */
export interface ParameterNode {
  readonly kind: "parameter";
  readonly definition: CodecDefinition;
  readonly base: unknown;
  readonly name?: string | undefined;
  readonly failure?: unknown;
}

/** Identifies one template. Its holes are the fields of its shape. */
export interface TemplateScope {
  readonly shape: Shape;
  /** Collects the holes that `map` makes, while the template is being built. */
  mapped?: HoleNode[] | undefined;
  /** Those holes, whose values are made at each call so that the operation does not change with its input. */
  mappedAtCall?: readonly HoleNode[];
  /** Why a call's base values, each right by itself, are wrong together. */
  refuse?(bases: readonly unknown[]): string | undefined;
}

export interface HoleNode {
  readonly kind: "hole";
  readonly scope: TemplateScope;
  readonly index: number;
  /** Set by `map`. `change` is not called unless the source's value is as `needs` says. */
  readonly mapping?: {
    readonly source: HoleNode;
    readonly needs: "present" | "defined" | undefined;
    change(value: unknown): unknown;
  };
}

export interface BranchNode {
  readonly kind: "branch";
  readonly hole: HoleNode;
  /** What the hole must be for `yes`: not NULL, not left out, true, not left to its default, or `label`. */
  readonly test: "present" | "defined" | "true" | "given" | "label";
  readonly label?: string;
  /** With `label`, all that the `match` has a case for. */
  readonly labels?: readonly string[];
  readonly yes: FragmentNode;
  readonly no: FragmentNode;
}

/** Items with a separator between them. Items that come out blank are left out. */
export interface ListNode {
  readonly kind: "list";
  readonly items: readonly FragmentNode[];
  readonly separator: FragmentNode;
  /** Stands before the first item. */
  readonly prefix?: string;
  readonly parenthesize?: boolean;
  /** What stands there when no item is left. */
  readonly otherwise?: FragmentNode;
  /** The message for when no item is left, if that is an error. */
  readonly ifEmpty?: string;
}

/** SQL as a tree. A string is SQL text. */
export type FragmentNode =
  | string
  | { readonly kind: "sequence"; readonly parts: readonly FragmentNode[] }
  /** A fragment that may hold a line comment, which must end with it, or that may stand in one. See `Placed`. */
  | { readonly kind: "commented"; readonly inner: FragmentNode; readonly as: "fragment" | "line" | "inset" }
  | ListNode
  | ParameterNode
  | { readonly kind: "bare"; readonly value: unknown }
  | HoleNode
  | BranchNode
  | { readonly kind: "name"; readonly name: Name }
  | { readonly kind: "column"; readonly column: string; readonly alias?: Name | undefined }
  | { readonly kind: "byDialect"; build(dialect: Dialect): FragmentNode };

export function parameterNode(definition: CodecDefinition, value: unknown, name?: string): ParameterNode {
  try {
    return { kind: "parameter", definition, name, base: definition.encode(value) };
  } catch (failure) {
    return { kind: "parameter", definition, name, base: null, failure: failure ?? "the codec threw" };
  }
}

export function sequence(...parts: FragmentNode[]): FragmentNode {
  return { kind: "sequence", parts };
}

export function commaSeparated(items: readonly FragmentNode[]): FragmentNode {
  return { kind: "list", items, separator: ", " };
}
