// The keys `query`, `request` and `set`, from a service's request and the API's mapping of it.
import type { Diagnostics } from "../../../../core/diagnostics/diagnostics.js";
import { block, scalar } from "../../drafts/draft.js";
import type { Losses } from "./losses.js";
import { describeStep, mappingSteps, removeMember, type MappedPlace, type MappingStep } from "./mapping-steps.js";
import { firstDefinition, hasValues, isValue, messageOf, type MessageMember } from "./message.js";
import type { ApiMethod } from "./read-api.js";
import type { ConnectService } from "./read-service.js";
import type { InterfaceField } from "./service-interface.js";

type DefaultValue = NonNullable<InterfaceField["defaultValue"]>;

/** Always in quotes, so that a word such as SPACES stays a word. */
const literal = (text: string): string => JSON.stringify(text);

const presetOf = ({ text, isHex }: DefaultValue): string =>
  isHex ? `{ $from: ${literal(`'${text.replace(/^0x/i, "")}'`)}, $as: hex }` : literal(text);

const fallbackOf = (text: string | undefined): string => (text ? `$default: ${literal(text)}` : "$optional: true");

class RequestWriter {
  /** Lines of `set`, by field. */
  readonly set = new Map<string, string>();
  /** The members that the URL holds, by name. */
  readonly parameters = new Map<string, { in: string; mapper: string }>();

  constructor(
    private readonly method: ApiMethod,
    private readonly losses: Losses,
  ) {}

  /** False if a descriptor cannot say it. */
  apply({ kind, from, to, value }: MappingStep): boolean {
    // What is not there needs no removing.
    if (to.in !== "body") return kind === "remove";
    const { member } = to;
    // An assigned field that callers still see has the value as its default.
    if (kind === "assign" && this.method.requestShows(to.path)) {
      member.assigned = value;
      return isValue(member);
    }
    removeMember(to);
    if (kind === "remove") return this.#keepDefaults(member);
    if (!isValue(member) || member.isRepeated) return false;
    if (kind === "move" && from) return this.#move(from, member);
    if (kind === "assign") this.set.set(member.source!, literal(value));
    return kind === "assign";
  }

  preset(field: InterfaceField, isRepeated: boolean): boolean {
    if (!this.set.has(field.cobolName)) this.set.set(field.cobolName, presetOf(field.defaultValue!));
    return !isRepeated;
  }

  #keepDefaults({ field, isRepeated, children }: MessageMember): boolean {
    if (field?.defaultValue && !this.preset(field, isRepeated)) return false;
    return children.every((child) => this.#keepDefaults(child));
  }

  #move(from: MappedPlace, member: MessageMember): boolean {
    const { source } = member;
    if (from.in === "unknown" || (from.in === "body" && from.member.isRepeated)) return false;
    const name = from.in === "body" ? from.path.join("/") : from.name;
    const declared = this.method.parameters.find((one) => one.in === from.in && one.name === name);
    const isRequired = from.in === "path" || declared?.required;
    const ifAbsent = isRequired ? "" : `, ${this.#fallbackOf({ ...member, assigned: declared?.default })}`;
    if (from.in === "header") this.set.set(source!, `{ $from: ${scalar(`$header/${name}`)}${ifAbsent} }`);
    else if (from.in === "body" || this.parameters.has(name)) {
      this.set.set(source!, `{ $from: ${scalar(`$request/${name}`)}${ifAbsent} }`);
    } else this.parameters.set(name, { in: from.in, mapper: ifAbsent ? `{ $field: ${source}${ifAbsent} }` : source! });
    return true;
  }

  /** Of the definitions of the same bytes, a request may write to one. */
  memberLines(members: readonly MessageMember[]): string[] {
    const written = new Map<InterfaceField, string>();
    return members.filter(hasValues).flatMap((member) => {
      const { name, field, source, children } = member;
      const first = firstDefinition(member);
      if (first && written.has(first)) {
        this.losses.add(field!.span, `the request's member ${name}, which redefines ${written.get(first)}`);
        return [];
      }
      if (first) written.set(first, name);
      if (isValue(member) && field?.isRequired && member.assigned === undefined) return [`${scalar(name)}: ${source}`];
      if (isValue(member)) return [`${scalar(name)}: { $field: ${source}, ${this.#fallbackOf(member)} }`];
      const table = source === undefined ? [] : [`$each: ${source}`, "$optional: true"];
      return block(scalar(name), [...table, ...this.memberLines(children)]);
    });
  }

  #fallbackOf({ field, assigned }: MessageMember): string {
    if (assigned !== undefined) return fallbackOf(assigned);
    if (!field?.defaultValue?.isHex) return fallbackOf(field?.defaultValue?.text);
    this.losses.add(field.span, `the hexadecimal default of ${field.name}`);
    return fallbackOf(undefined);
  }
}

/** Whatever would give the program other bytes is an error. `own` are members of the query that no field receives. */
export function requestLines(
  service: ConnectService,
  method: ApiMethod,
  own: Readonly<Record<string, string>>,
  losses: Losses,
  diagnostics: Diagnostics,
): string[] {
  const { members, presets } = messageOf(service, "request", losses);
  const writer = new RequestWriter(method, losses);
  for (const step of mappingSteps(method.requestMap, members)) {
    if (!writer.apply(step)) diagnostics.error("not-importable", step.span, `import cannot keep ${describeStep(step)}`);
  }
  for (const { field, isRepeated } of presets) {
    if (writer.preset(field, isRepeated)) continue;
    diagnostics.error("not-importable", field.span, `import cannot keep the default of ${field.name}, in a table`);
  }
  const { parameters, set } = writer;
  for (const [name, mapper] of Object.entries(own)) parameters.set(name, { in: "query", mapper });
  // Parameters that the API declares and moves nowhere.
  for (const [, name] of method.path.matchAll(/\{([^{}]+)\}/g)) {
    if (!parameters.has(name!)) parameters.set(name!, { in: "path", mapper: "{ $picture: X(256) }" });
  }
  for (const { name, in: place, required } of method.parameters) {
    if (place !== "query" || !name || parameters.has(name)) continue;
    parameters.set(name, { in: place, mapper: `{ $picture: X(256)${required ? "" : ", $optional: true"} }` });
  }

  const body = writer.memberLines(members);
  const inQuery = [...parameters].filter(([, parameter]) => parameter.in === "query").map(([name]) => scalar(name));
  const isUsual = ["GET", "DELETE"].includes(method.method) ? body.length === 0 : inQuery.length === 0;
  const request = [...Array.from(parameters, ([name, { mapper }]) => `${scalar(name)}: ${mapper}`), ...body];
  return [
    ...(isUsual ? [] : [`query: [${inQuery.join(", ")}]`]),
    ...(request.length > 0 ? block("request", request) : ["request: {}"]),
    ...block(
      "set",
      Array.from(set, ([field, value]) => `${field}: ${value}`),
    ),
  ];
}
