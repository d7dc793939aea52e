import { checkDialect } from "../codec/codec.js";
import type { CodecDefinition } from "../codec/definition.js";
import type { Dialect } from "../dialect/dialect.js";
import { UsageError } from "../errors.js";
import { excerpt } from "../excerpt.js";
import type { Field } from "../row/shape.js";
import { flatten } from "./flatten.js";
import { tokensOf } from "./lexer.js";
import type { BranchNode, FragmentNode, HoleNode, ParameterNode } from "./node.js";
import { type Placed, settlePlacement } from "./placement.js";
import { isScript, keywordsOf } from "./script.js";
import type { Syntax } from "./syntax.js";

export type ParameterSource = ParameterNode | HoleNode;

/** A fragment as one dialect's SQL, for one choice at each branch. */
export interface Rendered {
  readonly text: string;
  readonly sources: readonly ParameterSource[];
  /** The start of the statement: lower case, single spaces, no comments. */
  readonly keywords: string;
  /** Whether it holds more than one statement. */
  readonly isScript: boolean;
  /** The rules that it was read by, if the dialect states any. */
  readonly syntax: Syntax | undefined;
}

export function definitionAt(source: ParameterSource): CodecDefinition {
  return source.kind === "parameter" ? source.definition : fieldOf(source).definition;
}

export function fieldOf({ scope, index }: HoleNode): Field {
  return scope.shape.fields[index] as Field;
}

const WORD = /[\p{L}\p{N}_$]/u;

export function render(
  root: FragmentNode,
  dialect: Dialect,
  choose: (branch: BranchNode) => boolean,
): Rendered {
  const { reusablePlaceholders, maxParameters } = dialect.capabilities;
  const sources: ParameterSource[] = [];
  const placeholders = new Map<ParameterSource, string>();
  let text = "";
  let previous: string | ParameterSource = "";
  const placed: Placed[] = [];
  const starts: number[] = [];
  for (const piece of flatten(root, dialect, choose)) {
    if (typeof piece === "string") {
      // Two minus signs that meet must not start a comment.
      if (piece[0] === "-" && typeof previous === "string" && previous.endsWith("-"))
        placed.push({ kind: "fragment", start: text.length - 1, end: text.length });
      // A placeholder must not run into a word beside it.
      text += typeof previous !== "string" && WORD.test(piece.charAt(0)) ? ` ${piece}` : piece;
    } else if (piece.kind === "edge") {
      if (piece.ends) placed.push({ kind: piece.ends, start: starts.pop() ?? 0, end: text.length });
      else starts.push(text.length);
      continue;
    } else {
      let placeholder = placeholders.get(piece);
      if (placeholder === undefined) {
        const { type } = definitionAt(piece);
        checkDialect(type, dialect.name);
        placeholder = dialect.placeholder(sources.push(piece), type);
        if (reusablePlaceholders) placeholders.set(piece, placeholder);
      }
      text += typeof previous !== "string" || WORD.test(previous.slice(-1)) ? ` ${placeholder}` : placeholder;
      placed.push({ kind: "parameter", start: text.length - placeholder.length, end: text.length });
    }
    previous = piece;
  }
  if (sources.length > maxParameters) {
    throw new UsageError(
      `The statement has ${sources.length} parameters, and ${dialect.name} takes at most ${maxParameters}. ` +
        `Split it, pass an array, or use bulkInsert().${excerpt({ sql: text })}`,
    );
  }
  if (text.includes("\0") || !text.isWellFormed()) {
    throw new UsageError(
      "The SQL text holds a NUL character or a lone surrogate. Pass such text as a parameter.",
    );
  }
  const { text: settled, syntax } = settlePlacement(text, placed, dialect.syntax);
  return {
    text: settled,
    sources,
    keywords: syntax ? keywordsOf(settled, syntax) : guessKeywords(settled),
    isScript: isScript(settled, syntax ?? {}),
    syntax,
  };
}

/** For a dialect that does not state its rules. No statement starts with #, but some databases' comments do. */
function guessKeywords(text: string): string {
  const [first] = tokensOf(text, { hashComments: true, executableComments: true });
  return first ? keywordsOf(text.slice(first.start), {}) : "";
}
