import { tablesAround, type Item } from "../../../../core/model/layout.js";
import { emptyValueOf } from "../engine/constants.js";
import { isEndOfData } from "../engine/responses.js";
import type { Doubt, FieldUse, FieldConstant, ProgramFunction, Selector } from "../findings.js";
import { isAlwaysFilled } from "./always-filled.js";
import { changesOf } from "./changes.js";
import { chooseFields, type ChosenField } from "./choose-fields.js";
import { dateFormatOf } from "./dates.js";
import { doubtOfMessage, failuresOf, messageFieldOf } from "./failures.js";
import { isPadding } from "./field-names.js";
import { fieldValueOf, isBlankConstant, rangesOverlap } from "./field-values.js";
import type { CodedCall } from "./function-codes.js";
import { nameHintsOf } from "./name-hints.js";
import type { JudgedRun } from "./outcomes.js";
import { tablesOf } from "./tables.js";
import type { UsedRange } from "./used-bytes.js";

/** Text that is longer than this may well be a record, which nothing describes. */
const longestField = 4096;

function distinctBy<Each>(all: readonly Each[], keyOf: (each: Each) => unknown): Each[] {
  const seen = new Set<unknown>();
  return all.filter((each) => !seen.has(keyOf(each)) && seen.add(keyOf(each)));
}

function selectorsOf({ run, codes }: CodedCall): Selector[] {
  const ordered = [...codes.filter(({ role }) => role === "code"), ...codes.filter(({ role }) => role !== "code")];
  const selectors = ordered.flatMap((code) =>
    chooseFields(run.commarea.layout.root, [{ ...code, use: "test" }], run.mentions, false, []).map(
      ({ item }): Selector => {
        const letters = Array.from(emptyValueOf(item), (empty, at) => {
          const offset = item.offset + at;
          const given = codes.find((each) => rangesOverlap(each, { offset, length: 1 }));
          return given?.text[offset - given.offset] ?? empty;
        });
        const own = fieldValueOf(item, letters.join(""));
        return {
          ...(code.condition !== undefined && { condition: code.condition }),
          ...own,
          role: code.role,
          span: code.span,
        };
      },
    ),
  );
  return distinctBy(selectors, ({ item }) => item);
}

/** Bytes that are only handed on are an input unless the program gives them a value of its own in the end. */
function isRead({ used }: CodedCall, { item, ranges }: ChosenField): boolean {
  return ranges.some(({ use }) => use !== "handed-on") || used.untouched.some((range) => rangesOverlap(range, item));
}

/** The spaces with which a MOVE fills a longer field, or a group, say nothing. */
function isWritten({ item, ranges }: ChosenField): boolean {
  return ranges.some(({ offset, value }) => {
    if (value!.source || value!.store?.target.length === item.length) return true;
    const from = Math.max(item.offset - offset, 0);
    return !isBlankConstant(value!.text.slice(from, from + item.length));
  });
}

const isOnlyHandedOn = ({ ranges }: ChosenField): boolean => ranges.every(({ use }) => use === "handed-on");

/** Every success leaves the same constant in it, such as a mark for the end of the data, which tells a caller nothing. */
function isAlwaysTheSame({ used }: CodedCall, { ranges }: ChosenField): boolean {
  const [first] = ranges;
  return ranges.every(
    (range) =>
      range.value?.text !== undefined &&
      range.value.text === first!.value!.text &&
      range.offset === first!.offset &&
      !used.untouched.some((other) => rangesOverlap(other, range)),
  );
}

/** Whatever its name and size, a field is no padding if a statement names it to use it, as one may `SEATS-RESERVED`. */
function carriesData(call: CodedCall, field: ChosenField): boolean {
  const { name, offset, storage } = field.item;
  if (name === undefined || storage?.kind === "pointer") return false;
  const isNamed = call.run.mentions.some((each) => each.item.name === name && each.offset === offset);
  return isNamed && !isOnlyHandedOn(field) && !isAlwaysTheSame(call, field);
}

function doubtsOfOutcome({ statusFields, successes, task, commarea: { layout } }: JudgedRun): Doubt[] {
  const doubts: Doubt[] = [];
  const { span } = layout.root;
  const guess = statusFields.find(({ isGuess }) => isGuess)?.item;
  if (guess)
    doubts.push({
      text: `Which value of ${guess.name} means success is a guess: it is the one after the most work.`,
      span: guess.span,
    });
  const troubled = task.endings.find(
    ({ how, path: { raised } }) => how === "return" && raised?.response.statement && !isEndOfData(raised),
  );
  if (troubled && statusFields.length === 0) {
    const text =
      "It returns after a command has failed, but no return code was found, so that would pass for a success.";
    doubts.push({ text, span: troubled.path.raised!.response.statement!.span });
  }
  if (successes.length === 0)
    doubts.push({ text: "No way was found in which it succeeds, so its fields are not known.", span });
  if (task.requiredBytes > layout.length) {
    doubts.push({
      text: `It asks for a COMMAREA of ${task.requiredBytes} bytes, but its record has only ${layout.length}.`,
      span,
    });
  }
  return doubts;
}

export function describeFunction(call: CodedCall, reach: ReadonlyMap<unknown, number>): ProgramFunction {
  const { run, used, codes } = call;
  const { commarea, events, task } = run;
  const doubts: Doubt[] = [
    ...task.doubts,
    ...codes.flatMap(({ doubt }) => doubt ?? []),
    ...events.filter((event) => event.kind === "doubt"),
  ];
  const selectors = selectorsOf(call);
  const statusFields = run.statusFields.map(({ item }) => item);
  const messageField = messageFieldOf(run);
  const messageDoubt = messageField && doubtOfMessage(run, messageField);
  if (messageDoubt) doubts.push(messageDoubt);
  const taken = [...selectors.map(({ item }) => item), ...statusFields, ...(messageField ? [messageField] : [])];

  function usesOf(ranges: readonly UsedRange[], stores: boolean): FieldUse[] {
    const fields = chooseFields(commarea.layout.root, ranges, run.mentions, stores, doubts)
      .filter((field) => (stores ? isWritten(field) : isRead(call, field)))
      .filter((field) => !isPadding(field.item) || carriesData(call, field))
      .filter(({ item }) => !taken.some((other) => rangesOverlap(other, item)));
    const long = fields.filter(({ item }) => item.length > longestField);
    const leftOut = long.filter(isOnlyHandedOn);
    for (const field of long) {
      const { name, length } = field.item;
      const [verb, sequel] = leftOut.includes(field)
        ? ["hands on", "That field is left out."]
        : [stores ? "writes" : "reads", "That field is taken for text."];
      doubts.push({
        text: `It ${verb} ${name}, whose ${length} bytes no record describes. ${sequel}`,
        span: field.ranges[0]!.span,
      });
    }
    return fields
      .filter((field) => !leftOut.includes(field))
      .sort((a, b) => a.item.offset - b.item.offset)
      .map(({ item, ranges: own }) => {
        const dateFormat = dateFormatOf(run, item, own);
        const isKey = own.some(({ use }) => use === "key");
        return {
          item,
          span: (own.find(({ use }) => use !== "handed-on") ?? own[0]!).span,
          ...(isKey && { key: true }),
          ...(!stores && !isKey && item.length > longestField && { mayBeBlank: true }),
          ...(dateFormat && { dateFormat }),
          ...(stores && isAlwaysFilled(run, item, dateFormat !== undefined) && { alwaysFilled: true }),
        };
      });
  }

  const outputs = usesOf(used.written, true);
  if (messageDoubt) outputs.push({ item: messageField, span: messageDoubt.span });
  // A loop that fills a table is followed for its first entries only, so the later ones merely seem to be the caller's.
  const isFilledFirst = ({ item }: FieldUse): boolean =>
    tablesAround(item).length > 0 &&
    outputs.some((output) => output.item === item) &&
    !used.read.some((range) => rangesOverlap(range, item));
  const inputs = usesOf(used.read, false).filter((input) => !isFilledFirst(input));
  const itemsOf = (uses: readonly FieldUse[]): Item[] => uses.map(({ item }) => item);
  const tables = distinctBy(
    [...tablesOf(run, itemsOf(inputs)), ...tablesOf(run, itemsOf(outputs))].sort(
      (a, b) => Number(!a.counter) - Number(!b.counter),
    ),
    ({ item }) => item,
  );
  const successes = distinctBy(
    run.successes.map(({ status }) =>
      status.flatMap(({ text }, at): FieldConstant[] =>
        run.statusFields[at]!.good?.size ? [fieldValueOf(statusFields[at]!, text!)] : [],
      ),
    ),
    (values) => values.map(({ value }) => value).join("\n"),
  ).filter((values) => values.length > 0);

  doubts.push(...doubtsOfOutcome(run));
  const resources = events.flatMap((event) => (event.kind === "command" ? event.resources : []));
  const invokes = events.flatMap((event) => (event.kind === "invocation" ? [event.invocation] : []));
  return {
    commarea,
    selectors,
    nameHints: nameHintsOf(call, selectors, reach),
    inputs,
    outputs,
    tables,
    statusFields,
    ...(messageField && { messageField }),
    successes,
    failures: failuresOf(run, messageField),
    ...changesOf(run, doubts),
    resources: distinctBy(resources, ({ kind, name, action }) => `${kind} ${name} ${action}`),
    invokes: distinctBy(invokes, ({ program }) => program),
    doubts: distinctBy(doubts, ({ text }) => text).map(({ text, span: place }) => ({ text, span: place })),
  };
}
