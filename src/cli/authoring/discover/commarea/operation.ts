import { resolve } from "node:path";
import type { Span } from "../../../../core/diagnostics/span.js";
import { tablesAround } from "../../../../core/model/layout.js";
import type { Doubt, FieldUse, ProgramFunction } from "../../../../mainframe/cobol/analysis/findings.js";
import { block, recordEntry, recordKeys, scalar, type Lines } from "../../drafts/draft.js";
import type { ApplicationProgram } from "../application.js";
import { cited } from "../citation.js";
import type { DiscoveredOperation } from "../discovered.js";
import { suggestAddresses } from "../naming/addresses.js";
import { nameFunction } from "../naming/function-names.js";
import { soundsLikePassword } from "../naming/words.js";
import { faultsOf } from "./faults.js";
import { instanceAccessOf } from "./instance-access.js";
import { mapperOf } from "./mappers.js";
import type { DiscoveredRecord } from "./record.js";
import type { RecordOrigin } from "./record-source.js";
import { chooseValues, type MappedValue } from "./values.js";

/** Quotes keep a code such as `ZERO` from being taken for a figurative constant. */
const literalOf = (value: string): string => JSON.stringify(value);

function leftOutDoubt({ item, span }: MappedValue): Doubt {
  return { text: `The program reads ${item.name}, which shares its bytes with a member, so it has none.`, span };
}

/** One function of a COMMAREA program as an operation. */
export function operationOf(
  program: ApplicationProgram,
  found: ProgramFunction,
  siblings: readonly ProgramFunction[],
  record: DiscoveredRecord,
): DiscoveredOperation {
  const { selectors, commits, updates } = found;
  const { pathOf, origin: source } = record;
  const canBeNamed = ({ item }: FieldUse): boolean =>
    item.name === undefined || [item, ...tablesAround(item)].every((each) => pathOf(each) !== undefined);
  const inputs = chooseValues(found.inputs.filter(canBeNamed), "request");
  const outputs = chooseValues(found.outputs.filter(canBeNamed), "response");
  const request = mapperOf("request", inputs.values, found, record);
  const response = mapperOf("response", outputs.values, found, record);
  const name = nameFunction({ program: program.name, found, siblings, names: record.names });
  const { faults, lines: faultLines, doubts: faultDoubts } = faultsOf(found, name.entity, record);

  const isSecret = ({ item }: MappedValue): boolean => soundsLikePassword(item.name ?? "");
  const addresses = suggestAddresses(name, {
    keys: [...request.members].flatMap(([value, member]) => (value.key && !isSecret(value) ? member : [])),
    needsBody: inputs.values.some((value) => isSecret(value) || tablesAround(value.item).length > 0),
    readOnly: !updates,
    codes: selectors.flatMap(({ role, value }) => (role === "code" ? value : [])),
  });
  const rest = [
    ...(commits ? [cited("syncpoint: true", commits)] : []),
    ...block(
      "set",
      selectors.map(({ item, value, span }) => cited(`${scalar(pathOf(item)!)}: ${literalOf(value)}`, span)),
    ),
    ...request.lines,
    ...response.lines,
    ...block("faults", faultLines),
  ];
  const recordSpan = found.commarea.layout.root.span;
  const fieldsOf = (values: readonly MappedValue[]): string[] =>
    values.flatMap(({ fields }) => fields.map((item) => pathOf(item)!));
  return {
    entity: name.entity,
    ...addresses,
    origin: program.span,
    program: program.name,
    analysed: found,
    instance: instanceAccessOf(name, found, { request, response }, record),
    set: Object.fromEntries(selectors.map(({ item, value }) => [pathOf(item)!, value])),
    request: fieldsOf(inputs.values),
    response: fieldsOf(outputs.values),
    faults,
    readOnly: !updates,
    doubts: [
      ...found.doubts,
      ...inputs.leftOut.map(leftOutDoubt),
      ...[...found.inputs, ...found.outputs]
        .filter((use) => !canBeNamed(use))
        .map(({ item, span }) => ({ text: `The program uses ${item.name}, which no mapper can name.`, span })),
      ...faultDoubts,
    ],
    copyPath: source.copyPath,
    copybooks: source.text === undefined ? undefined : new Map([[source.path, source.text]]),
    lines: linesOf(program.name, source, recordSpan, rest),
  };
}

/** Apart from `operationOf`, so that the result does not keep the compiled record in memory. */
function linesOf(program: string, { path, record }: RecordOrigin, declared: Span, rest: readonly string[]): Lines {
  return (folder) => {
    const [first, ...others] = recordEntry("commarea", recordKeys(folder, resolve(folder, path), record, {}));
    return [`program: ${scalar(program)}`, cited(first!, declared), ...others, ...rest];
  };
}
