// Turns a request mapper into the request's `Shape`, and a closure that writes a request into the host's fields.
import type { Span } from "../../../core/diagnostics/span.js";
import { withProperties } from "../../../core/model/with-properties.js";
import type { Scope } from "../../../core/model/scope.js";
import type { Choice, ObjectShape } from "../../../core/messages/shape.js";
import type { TreeNode } from "../../../core/model/tree.js";
import type { Value } from "../../../core/messages/value.js";
import { withSyntax } from "../expressions/compile.js";
import { typeError, type Syntax } from "../expressions/syntax.js";
import { labelOf, lineageOf, type Field } from "../fields/field.js";
import { isBlankRow } from "../response/blank-row.js";
import { takesValue } from "../templates/choose-conversion.js";
import type { MapperContext } from "../templates/mapper-context.js";
import { Template } from "../templates/template.js";
import { badMember, defaultOf } from "../validate.js";
import {
  after,
  arrayInput,
  inMember,
  inputContext,
  naming,
  objectInput,
  originOf,
  reached,
  type Input,
  type InputContext,
  type NamedInput,
} from "./input.js";
import { leafInput, unboundInput } from "./leaf.js";
import { resolveSingleTarget, resolveTarget, type TargetField } from "./target.js";
import { wholeRequestField, wholeRequestGroup } from "./whole-group.js";

/** A compiled request mapper. */
export interface RequestMapper {
  readonly shape: ObjectShape;
  /** Puts the scope's request into the fields. Throws `bad-request`. */
  readonly write: (scope: Scope) => void;
}

function namedInputs(template: Template, context: InputContext, choice?: Choice): NamedInput[] {
  return template.members.flatMap(({ key: { text: name }, value }) => {
    const input = compileInput(value, inMember(context, name));
    return input ? [{ name, input, choice }] : [];
  });
}

/** Each alternative is one member, and the caller gives exactly one of them. */
function alternativesOf(template: Template, context: InputContext): NamedInput[] {
  const choice = { required: template.flag("$optional") !== true };
  return template.nodes("$choose").flatMap((node, index) => {
    const alternative = new Template(node, context);
    if (alternative.broken) return [];
    if (alternative.members.length !== 1 && !alternative.failed) {
      context.diagnostics.error("bad-mapper", node.span, "in a request, each alternative is one member");
    }
    const alternatives = new Map([...context.alternatives, [choice, index]]);
    const inside = { ...context, applied: alternative.context.applied, alternatives };
    const inputs = alternative.finish(namedInputs(alternative, inside, choice)) ?? [];
    if (inputs[0]?.input.default === undefined) return inputs;
    return context.diagnostics.error("bad-mapper", node.span, "an alternative cannot have a $default") ?? [];
  });
}

function membersInput(template: Template, context: InputContext): Input {
  const members = [...namedInputs(template, context), ...alternativesOf(template, context)];
  if (new Set(members.map(({ name }) => name)).size < members.length)
    template.refuse("$choose", "repeats a member's name");
  const input = objectInput(members);
  const { typeName } = template;
  const name = typeName && context.settings.types.nameOf(typeName, "request", context.operation, input.shape);
  return { ...input, shape: withProperties(input.shape, { name }) };
}

const hasMembers = (template: Template): boolean => template.members.length > 0 || template.has("$choose");

/** What the node puts into a field whose tables all have their place. */
function inputAt(field: Field, syntax: Syntax, template: Template, outer: InputContext, span: Span): Input | undefined {
  const context = reached(field, outer);
  if (hasMembers(template))
    return after(field.input?.opener?.(originOf(context, span)), membersInput(template, context));
  if (field.kind !== "group" || takesValue(template))
    return leafInput(template, [{ field, tables: [], context }], context, span);
  const input = wholeRequestField(field, context, { required: template.flag("$optional") !== true, span });
  if (input.shape.kind !== "object" || input.shape.members.length > 0) return input;
  throw typeError(syntax, `${labelOf(field)} has no fields to fill`, "$as: hex takes its bytes");
}

/** `$count`: the field that receives the number of items. */
function counted(input: Input, template: Template, context: InputContext): Input | undefined {
  const node = template.node("$count");
  if (!node) return input;
  return withSyntax(node, context.diagnostics, (syntax) => {
    const { field, move } = resolveSingleTarget(syntax, context);
    if (field.access({})?.shape("request").kind !== "decimal") throw typeError(syntax, "a count must go to a number");
    const write = naming(context.name, field.input!.writer({}, originOf(context, node.span)) as Input["write"]);
    const both: Input["write"] = (scope, items) => {
      move?.(scope);
      write(scope, String((items as readonly Value[]).length));
      input.write(scope, items);
    };
    return { ...input, write: both };
  });
}

/** `$until: blank`: the program stops at a blank row, so such an item would hide those after it. */
function neverBlank(item: Input, row: Field, context: InputContext): Input {
  const isBlank = isBlankRow(row, context);
  const write: Input["write"] = (scope, value) => {
    item.write(scope, value);
    if (isBlank(scope)) throw badMember(context.name(scope), "is blank, which the host takes for the end of the list");
  };
  return { ...item, required: true, write };
}

/** The rows that were not given must not keep their VALUE clauses, or the host would take them for more of the list. */
function blankingRest(input: Input, row: Field): Input {
  const blank = row.input?.blanker?.();
  if (!blank) return input;
  const table = row.table!;
  const write: Input["write"] = (scope, items) => {
    input.write(scope, items);
    for (let index = (items as readonly Value[]).length; index < table.max!; index++) {
      table.moveTo(scope, index);
      blank(scope);
    }
  };
  return { ...input, write };
}

function listInput(
  target: TargetField,
  syntax: Syntax,
  template: Template,
  span: Span,
  item: (inside: InputContext) => Input | undefined,
): Input | undefined {
  const [table, another] = target.tables;
  if (!table || another) {
    const hint = another && `put it in an $each over ${labelOf(table!)}`;
    throw typeError(
      syntax,
      `${labelOf(target.field)} ${another ? "lies in two tables" : "does not repeat here"}`,
      hint,
    );
  }
  const endsAtBlank = template.word("$until", "blank") !== undefined;
  const input = arrayInput(table, target.context, span, (inside) => {
    const row = item(inside);
    return row && endsAtBlank ? neverBlank(row, table, inside) : row;
  });
  if (input?.shape.kind === "array" && (input.shape.item.kind as string) === "array") {
    return template.refuse("$field", "would make an array of arrays", "give the inner array a member's name");
  }
  return (
    input && counted(after(target.move, endsAtBlank ? blankingRest(input, table) : input), template, target.context)
  );
}

function fieldInput(template: Template, context: InputContext): Input | undefined {
  const nodes = template.nodes("$field");
  const { diagnostics } = context;
  const { span } = nodes[0]!;
  if (nodes.length > 1) {
    const targets = nodes.flatMap(
      (node) => withSyntax(node, diagnostics, (syntax) => resolveSingleTarget(syntax, context)) ?? [],
    );
    return template.failed ? undefined : leafInput(template, targets, context, span);
  }
  return withSyntax(nodes[0]!, diagnostics, (syntax) => {
    const target = resolveTarget(syntax, context);
    const at = (inside: InputContext): Input | undefined => inputAt(target.field, syntax, template, inside, span);
    if (target.tables.length > 0) return listInput(target, syntax, template, span, at);
    const input = at(target.context);
    return input && after(target.move, input);
  });
}

function eachInput(node: TreeNode, template: Template, context: InputContext): Input | undefined {
  return withSyntax(node, context.diagnostics, (syntax) => {
    const target = resolveTarget(syntax, context);
    return listInput(target, syntax, template, node.span, (inside) =>
      template.has("$field")
        ? fieldInput(template, reached(target.field, inside))
        : inputAt(target.field, syntax, template, inside, node.span),
    );
  });
}

/** A member that goes into a variant is given only by callers who mean that variant, unless `$choose` says who does. */
function isInVariant(template: Template, context: InputContext): boolean {
  if (context.alternatives.size > 0) return false;
  const node = template.has("$each") ? template.node("$each") : template.nodes("$field")[0];
  const target =
    node && !template.failed && withSyntax(node, context.diagnostics, (syntax) => resolveTarget(syntax, context));
  return !!target && lineageOf(target.field).some((step) => step.variant?.isOpen() && !context.settled.has(step));
}

function compileInput(node: TreeNode, outer: InputContext): Input | undefined {
  const template = new Template(node, outer);
  if (template.broken) return undefined;
  const context = { ...outer, ...template.context, sensitive: template.flag("$sensitive") ?? outer.sensitive };
  template.context = context;
  const each = template.node("$each");
  const isObject = hasMembers(template) || (node.kind === "map" && node.entries.length === 0);
  const input = each
    ? eachInput(each, template, context)
    : template.has("$field")
      ? fieldInput(template, context)
      : isObject
        ? membersInput(template, context)
        : unboundInput(template);
  const inVariant = isInVariant(template, context);
  if (input && inVariant && defaultOf(input) !== undefined) {
    const hint = "make the variants alternatives of a $choose";
    context.diagnostics.error("bad-mapper", node.span, "a $default here would choose this variant in every call", hint);
  }
  const optional = template.flag("$optional") ?? (!input?.required || inVariant);
  const description = template.text("$description") ?? input?.description;
  return template.finish(input && { ...input, description, required: !optional && input.default === undefined });
}

function mapperOf({ shape, write }: Input & { shape: ObjectShape }): RequestMapper {
  return { shape, write: (scope) => write(scope, scope.request) };
}

/** Compiles a `request:` mapper. */
export function compileRequest(node: TreeNode, context: MapperContext): RequestMapper | undefined {
  const input = compileInput(node, inputContext(context));
  if (!input || input.shape.kind === "object")
    return input && mapperOf({ ...input, shape: input.shape as ObjectShape });
  const hint = "give it a name, as in `accountId: CA-ACCT-ID`";
  return context.diagnostics.error("bad-mapper", node.span, "a request must be an object", hint);
}

/** The request of an operation that has no mapper for it: the whole record, with every member optional. */
export function defaultRequest(record: Field, context: MapperContext, span: Span): RequestMapper {
  return mapperOf(wholeRequestGroup(record, reached(record, inputContext(context)), { required: false, span }));
}
