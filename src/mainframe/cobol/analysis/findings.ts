import type { Span } from "../../../core/diagnostics/span.js";
import type { Item, RecordLayout } from "../../../core/model/layout.js";
import type { CobolProgram } from "../program/program.js";

/** What a program's text shows without following its control flow. It holds no part of the program. */
export interface ProgramFacts {
  readonly name: string;
  /** Its first command that sends to a terminal or receives from one. */
  readonly terminal?: Span;
  /** Where it first tests an AID key or the last map, or chooses the next: it is a step of a terminal's conversation. */
  readonly screenLogic?: Span;
  /** It has no EXEC CICS and no DFHCOMMAREA: a batch program, or a subroutine. */
  readonly outsideCics: boolean;
  /** It declares DFHCOMMAREA, and its statements use it. */
  readonly hasCommarea: boolean;
  readonly invokes: readonly ProgramInvocation[];
}

/** A LINK, XCTL or CALL. A name held in a field gives one of these for each constant that the field is given. */
export interface ProgramInvocation {
  readonly how: "link" | "xctl" | "call";
  readonly program: string;
  readonly span: Span;
}

/** Gives a program by its name. The analysis keeps none, so the caller chooses how many stay in memory. */
export type ProgramLookup = (name: string) => CobolProgram | undefined;

/** Something that the analysis guessed, or could not follow. */
export interface Doubt {
  /** A whole sentence, without the place. */
  readonly text: string;
  readonly span: Span;
}

/** One thing that a COMMAREA program does for its callers. Every `Item` here is of `commarea.layout`. */
export interface ProgramFunction {
  readonly commarea: CommareaLayout;
  /** Function codes, outermost first, and then eye-catchers. A program that does one thing may have none. */
  readonly selectors: readonly Selector[];
  /** What a name could come from, the best first. */
  readonly nameHints: readonly NameHint[];
  /** Elementary fields that it reads before it writes them, in the record's order. No selector or status is here. */
  readonly inputs: readonly FieldUse[];
  /** Likewise those that it writes when it succeeds. The message comes last, if successes differ in it. */
  readonly outputs: readonly FieldUse[];
  /** The tables that hold an input or an output. */
  readonly tables: readonly TableUse[];
  /** The return code, with any reason code after it. */
  readonly statusFields: readonly Item[];
  /** Text that explains a failure. */
  readonly messageField?: Item;
  /** What the status fields hold when it has succeeded: any one of these. Empty if that is not known. */
  readonly successes: readonly (readonly FieldConstant[])[];
  readonly failures: readonly FunctionFailure[];
  /** Its first change of a file, table or queue, other than an error's log; or a call that could not be followed. */
  readonly updates?: Span;
  /** Its first SYNCPOINT that commits. */
  readonly commits?: Span;
  /** The files and tables that it uses when it succeeds, in the order of their first use. */
  readonly resources: readonly ResourceUse[];
  /** At any depth, each program once. */
  readonly invokes: readonly ProgramInvocation[];
  readonly doubts: readonly Doubt[];
}

export interface CommareaLayout {
  /** The program that declares the record: the entry point, or one that it passes its COMMAREA to. */
  readonly program: string;
  /** It starts at the COMMAREA's first byte. The spans of its items say which copybook, if any, they come from. */
  readonly layout: RecordLayout;
  /** Where no source declares the record whole, so that it is composed of several: the text of a copybook for it. */
  readonly copybook?: string;
}

export interface FieldConstant {
  readonly item: Item;
  /** Text without its trailing spaces; or, of a numeric item, a number without leading zeros. */
  readonly value: string;
  /** The level 88 entry that has this value. */
  readonly condition?: string;
}

export interface Selector extends FieldConstant {
  /** A `code` chooses among functions. An `eye-catcher` has the one value that the program accepts. */
  readonly role: "code" | "eye-catcher";
  /** Of the test. */
  readonly span: Span;
}

export interface NameHint {
  /** A level 88 entry of the code; a paragraph or program that only this function reaches; a comment at either. */
  readonly kind: "condition" | "paragraph" | "program" | "comment";
  readonly text: string;
  readonly span: Span;
}

export interface FieldUse {
  readonly item: Item;
  /** Of the first statement that reads it, or writes it. */
  readonly span: Span;
  /** An input that finds the record: it is in a RIDFLD or a WHERE clause. */
  readonly key?: boolean;
  /** Where the program shows that it is a date: such as `YYYY-MM-DD` or `DDMMYYYY`. */
  readonly dateFormat?: string;
  /** An input of long text, such as the rest of a COMMAREA, which a caller need not give. */
  readonly mayBeBlank?: boolean;
  /** An output that is a date or a decimal number, and that no success leaves blank. */
  readonly alwaysFilled?: boolean;
}

export interface TableUse {
  readonly item: Item;
  /** The field that says how many entries are in use. It is also among the inputs or the outputs. */
  readonly counter?: Item;
}

export interface FunctionFailure {
  /** What the status fields hold, all at once. No two failures have the same. */
  readonly status: readonly FieldConstant[];
  /** `not-found` is NOTFND or SQLCODE 100, and `duplicate` is DUPREC, DUPKEY or -803. `refused` follows a test of data. */
  readonly cause: "not-found" | "duplicate" | "refused" | "host-error" | "unknown";
  /** The condition or SQLCODE that leads to it, such as `NOTFND` or `SQLCODE -530`. */
  readonly condition?: string;
  /** The file or table that raised the condition. */
  readonly resource?: string;
  /** The one input that the test before it looks at, where that test looks at nothing else. */
  readonly input?: Item;
  /** The constant that is moved to the message field with it. */
  readonly message?: string;
  /** The comment above the statement that sets the status, or above the test before it. */
  readonly comment?: string;
  /** Of the statement that sets the status. */
  readonly span: Span;
}

export interface ResourceUse {
  readonly kind: "file" | "table" | "queue";
  readonly name: string;
  readonly action: "read" | "browse" | "insert" | "update" | "delete";
  readonly span: Span;
}
