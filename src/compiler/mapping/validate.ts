import type { Failure } from "../../core/diagnostics/failure.js";
import { nearest } from "../../core/diagnostics/nearest.js";
import { quoted } from "../../core/diagnostics/printable.js";
import { ours, RequestFailure, wording, type Wording } from "../../core/diagnostics/request-failure.js";
import { ValueError } from "../../core/diagnostics/value-errors.js";
import { memoized } from "../../core/model/memoized.js";
import type { ArrayShape, Choice, Member, ObjectShape, Shape } from "../../core/messages/shape.js";
import {
  newMembers,
  NumberText,
  type Members,
  type RawMembers,
  type RawValue,
  type Value,
} from "../../core/messages/value.js";
import { checkScalar } from "./check-scalar.js";
import { withRefusal } from "./refusals.js";

/** `path` leads to the value's parent, and is joined with `step` only when something is wrong. */
type Check = (raw: NonNullable<RawValue>, path: string, step: string | number) => Value;

function join(path: string, step: string | number): string {
  if (typeof step === "number") return `${path}[${step}]`;
  return path === "" || step === "" ? path + step : `${path}.${step}`;
}

/** A request that cannot be sent because of the member at `path`, or of the whole if that is empty. */
export function badMember(path: string, reason: string | Wording): Failure {
  const why = typeof reason === "string" ? ours(reason) : reason;
  const field = path === "" ? undefined : ours(path);
  return new RequestFailure("bad-request", wording`${field ?? ours("The message")} ${why}.`, field);
}

/** The same for a name that the caller made up, in the member at `parent`. */
export function badName(parent: string, name: string, reason: Wording): Failure {
  const field = wording`${ours(parent && `${parent}.`)}${quoted(name).slice(1, -1) || '""'}`;
  return new RequestFailure("bad-request", wording`${field} ${reason}.`, field);
}

function unknownMembers(given: RawMembers, shape: ObjectShape, path: string): Failure | undefined {
  const names = new Set(shape.members.map(({ name }) => name));
  let refusal: Failure | undefined;
  for (const unknown of Object.keys(given).filter((name) => !names.has(name))) {
    const close = nearest(unknown, names);
    const hint = close === undefined ? "" : ` (did you mean ${close}?)`;
    refusal = withRefusal(refusal, badName(path, unknown, wording`is not a known member${ours(hint)}`));
  }
  return refusal;
}

function checkChoice(choice: Choice, members: readonly Member[], raw: RawMembers, path: string): void {
  const given = members.filter(({ name }) => raw[name] !== undefined && raw[name] !== null);
  if (given.length > 1)
    throw badMember(join(path, given[1]!.name), wording`cannot be given with ${ours(given[0]!.name)}`);
  if (given.length === 0 && choice.required) {
    throw badMember(path, wording`needs one of ${ours(members.map(({ name }) => name).join(", "))}`);
  }
}

/** What a member stands for when it is not given. An object's defaults apply also without the object. */
export function defaultOf({ shape, default: text, choice }: Omit<Member, "name">): Value {
  if (shape.kind !== "object") return text;
  if (choice || shape.members.some((member) => member.required || member.choice?.required)) return undefined;
  const entries = shape.members.map((member) => [member.name, defaultOf(member)] as const);
  if (entries.every(([, value]) => value === undefined)) return undefined;
  return Object.assign(Object.create(null) as Members, Object.fromEntries(entries));
}

function compileObject(shape: ObjectShape, ignoresUnknown: boolean): Check {
  const members = shape.members.map((member) => ({
    name: member.name,
    required: member.required,
    fallback: defaultOf(member),
    check: compileCheck(member.shape, ignoresUnknown),
  }));
  const choices = [...new Set(shape.members.flatMap(({ choice }) => choice ?? []))].map(
    (choice) => [choice, shape.members.filter((member) => member.choice === choice)] as const,
  );
  return (raw, parent, step) => {
    const path = join(parent, step);
    if (typeof raw !== "object" || Array.isArray(raw) || raw instanceof NumberText) {
      throw badMember(path, "must be an object");
    }
    const given = raw as RawMembers;
    let known = 0;
    for (const { name } of members) if (name in given) known++;
    // A misspelt member is named before the one that is missing because of it.
    let refusal = !ignoresUnknown && known < Object.keys(given).length ? unknownMembers(given, shape, path) : undefined;
    const values = newMembers<Value>();
    for (const { name, required, fallback, check } of members) {
      const value = given[name];
      try {
        if (value !== undefined && value !== null) values[name] = check(value, path, name);
        else if (required) throw badMember(join(path, name), "is required");
        else if (fallback !== undefined) values[name] = fallback;
      } catch (error) {
        refusal = withRefusal(refusal, error);
      }
    }
    for (const [choice, alternatives] of choices) {
      try {
        checkChoice(choice, alternatives, given, path);
      } catch (error) {
        refusal = withRefusal(refusal, error);
      }
    }
    if (refusal) throw refusal;
    return values;
  };
}

function compileArray({ item, minItems, maxItems = Infinity, nullable }: ArrayShape, ignoresUnknown: boolean): Check {
  const check = compileCheck(item, ignoresUnknown);
  return (raw, parent, step) => {
    const path = join(parent, step);
    if (!Array.isArray(raw)) throw badMember(path, "must be an array");
    if (raw.length > maxItems) throw badMember(path, wording`holds at most ${maxItems} items, got ${raw.length}`);
    if (raw.length < minItems) throw badMember(path, wording`needs at least ${minItems} items, got ${raw.length}`);
    let refusal: Failure | undefined;
    const items = (raw as readonly RawValue[]).map((value, index) => {
      try {
        if (value !== undefined && value !== null) return check(value, path, index);
        if (!nullable) throw badMember(join(path, index), "is required");
      } catch (error) {
        refusal = withRefusal(refusal, error);
      }
      return undefined;
    });
    if (refusal) throw refusal;
    return items;
  };
}

function compileCheck(shape: Shape, ignoresUnknown: boolean): Check {
  if (shape.kind === "object") return compileObject(shape, ignoresUnknown);
  if (shape.kind === "array") return compileArray(shape, ignoresUnknown);
  return (raw, path, step) => {
    try {
      return checkScalar(shape, raw);
    } catch (error) {
      throw error instanceof ValueError ? badMember(join(path, step), error.message) : error;
    }
  };
}

const checkOf = memoized((shape: ObjectShape): Check => compileObject(shape, shape.ignoresUnknown === true));

/** The message in canonical form with its defaults, or a `bad-request` that names the members at fault. */
export function validateMessage(shape: ObjectShape, input: RawValue): Members {
  return checkOf(shape)(input ?? "", "", "") as Members;
}
