import { decodeValue } from "../codec/definition.js";
import type { Parameter } from "../dialect/connection.js";
import type { Dialect } from "../dialect/dialect.js";
import { UsageError } from "../errors.js";
import { encodeField } from "../row/shape.js";
import { ValueError } from "../values/kind.js";
import { encodeError } from "./encode-error.js";
import type { BranchNode, FragmentNode, HoleNode, TemplateScope } from "./node.js";
import { definitionAt, fieldOf, type Rendered, render } from "./render.js";

/** The values of one call of a template. */
export interface Binding {
  readonly scope: TemplateScope;
  /** As the caller gave them. */
  readonly values: readonly unknown[];
  readonly bases: readonly unknown[];
  mapped?: Map<HoleNode, Filling>;
}

/** What fills a hole at one call. A `failure` counts only if the hole is used. */
interface Filling {
  readonly value?: unknown;
  readonly base?: unknown;
  readonly failure?: () => Error;
}

/** The template calls around a statement, innermost first. */
export interface Bindings {
  readonly binding: Binding;
  readonly outer: Bindings | undefined;
}

function bindingFor(hole: HoleNode, bindings: Bindings | undefined): Binding {
  for (let link = bindings; link; link = link.outer) {
    if (link.binding.scope === hole.scope) return link.binding;
  }
  throw new UsageError(
    `The template parameter ${JSON.stringify(fieldOf(hole).key)} was used outside its template.`,
  );
}

function isFilled({ base, value }: Filling, needs: string | undefined): boolean {
  return (
    needs === undefined || (base !== undefined && (needs !== "present" || (base !== null && value !== null)))
  );
}

/** What a codec has made of a value that it completed or coerced, as a schema with a default does. */
function asWritten(hole: HoleNode, { value, base }: Filling): unknown {
  return base === undefined || base === null ? value : decodeValue(fieldOf(hole).definition, base);
}

/** Works out a hole's value for one call, and a mapped hole's only once. */
export function settleMapped(hole: HoleNode, binding: Binding): Filling {
  const { mapping, index } = hole;
  if (!mapping) return { value: binding.values[index], base: binding.bases[index] };
  binding.mapped ??= new Map();
  let filling = binding.mapped.get(hole);
  if (filling) return filling;
  filling = settleMapped(mapping.source, binding);
  if (!filling.failure && isFilled(filling, mapping.needs)) {
    const field = fieldOf(hole);
    try {
      if (filling.value === undefined && mapping.needs)
        throw new ValueError(
          "the value is left out, and map() does not see its schema's default. Give the value.",
        );
      const value = mapping.change(filling.value);
      filling = { value, base: encodeField(field, value) };
    } catch (error) {
      filling = { failure: () => encodeError(error, String(field.key), field.definition.type.name) };
    }
  }
  binding.mapped.set(hole, filling);
  return filling;
}

function fillingOf(hole: HoleNode, bindings: Bindings | undefined): Filling {
  const filling = settleMapped(hole, bindingFor(hole, bindings));
  if (filling.failure) throw filling.failure();
  return filling;
}

function holds({ hole, test, label, labels }: BranchNode, bindings: Bindings | undefined): boolean {
  const filling = fillingOf(hole, bindings);
  if (test === "true")
    return (typeof filling.value === "boolean" ? filling.value : asWritten(hole, filling)) === true;
  if (!labels) return isFilled(filling, test);
  if (labels.includes(filling.value as string)) return filling.value === label;
  const cure = isFilled(filling, "present")
    ? ""
    : " For one that is missing, use ifPresent() or map() first.";
  throw new UsageError(`match() has no case for the value of ${JSON.stringify(fieldOf(hole).key)}.${cure}`);
}

/** The renderings of one fragment so far, as a tree of the branches that rendering met. */
interface Choice {
  branch?: BranchNode;
  yes?: Choice;
  no?: Choice;
  rendered?: Rendered;
}

/** Kept on a statement's node, so that a template is rendered once for each choice of branches. */
export interface RenderCache {
  dialect?: Dialect;
  choices?: Choice;
  size?: number;
}

const MAX_CACHED_RENDERINGS = 1024;

export function renderCached(
  fragment: FragmentNode,
  cache: RenderCache,
  dialect: Dialect,
  bindings: Bindings | undefined,
): Rendered {
  let known = cache.dialect === dialect ? cache.choices : undefined;
  while (known?.branch) known = holds(known.branch, bindings) ? known.yes : known.no;
  if (known?.rendered) return known.rendered;

  if (cache.dialect !== dialect || (cache.size ?? 0) >= MAX_CACHED_RENDERINGS) {
    cache.dialect = dialect;
    cache.choices = {};
    cache.size = 0;
  }
  let choice = cache.choices as Choice;
  const rendered = render(fragment, dialect, (branch) => {
    const outcome = holds(branch, bindings);
    const side = outcome ? "yes" : "no";
    choice.branch = branch;
    choice[side] ??= {};
    choice = choice[side];
    return outcome;
  });
  choice.rendered = rendered;
  cache.size = (cache.size ?? 0) + 1;
  return rendered;
}

export function bindParameters({ sources }: Rendered, bindings: Bindings | undefined): Parameter[] {
  return sources.map((source) => ({
    type: definitionAt(source).type,
    key: source.kind === "parameter" ? source.name : fieldOf(source).key,
    value: source.kind === "parameter" ? source.base : (fillingOf(source, bindings).base ?? null),
  }));
}
