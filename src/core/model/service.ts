import type { DeclaredFault, Outcome } from "../diagnostics/failure.js";
import type { Span } from "../diagnostics/span.js";
import type { AuthMethod } from "./access.js";
import type { ContractFile, XsltBinding } from "./existing-contract.js";
import type { ConversationRole, FlowStep } from "./flow.js";
import type { HostArea } from "./host-area.js";
import type { LinkReply, LinkRequest } from "./link.js";
import type { ObjectProjection } from "./projection.js";
import type { Scope } from "./scope.js";
import type { ObjectShape } from "../messages/shape.js";
import type { TransactionStep } from "./transactions.js";
import type { Sequence, SoapStep } from "./steps.js";
import type { Members, RawMembers } from "../messages/value.js";

/** A compiled descriptor. Contracts and handlers are all made from it, so they cannot disagree. */
export interface Service {
  readonly name: string;
  readonly title?: string;
  readonly apiVersion?: string;
  readonly description?: string;
  /** The WSDL's target namespace. */
  readonly namespace: string;
  /** Where SOAP requests are posted: `/soap/{service}` unless the descriptor says otherwise. */
  readonly soapPath: string;
  /** The generated WSDL declares the header block `IdempotencyKey`. */
  readonly declaresKeyHeader?: boolean;
  /** An existing WSDL to publish in place of the generated one, and then all that it imports. */
  readonly wsdl?: readonly ContractFile[];
  readonly operations: readonly Operation[];
  /** Those behind the HTML screens, which are in no contract. */
  readonly pageOperations?: readonly Operation[];
  /** Absent while authentication is off. */
  readonly authMethods?: readonly AuthMethod[];
  /** The service's name in its descriptor. */
  readonly span: Span;
}

/** When a call may be sent, and how often. */
export interface Delivery {
  /** Sending it twice does no harm. */
  readonly idempotent: boolean;
  /** It changes nothing, so a closed host's stand-in may answer it. */
  readonly readOnly: boolean;
  /** A call without an idempotency key is refused. */
  readonly needsKey: boolean;
  /** It needs nothing of its caller that may not be stored, so it can be run asynchronously. */
  readonly canWait: boolean;
  readonly storedWhenClosed: boolean;
}

/** Where the caller of an accepted call finds its answer. */
export const statusPath = "/calls/{id}";

export interface Operation extends Delivery {
  readonly name: string;
  readonly service: string;
  readonly summary?: string;
  readonly description?: string;
  /** While authentication is on, a caller needs one of these. */
  readonly roles?: readonly string[];
  /** Its name as an MCP tool, if it is offered as one. */
  readonly tool?: string;
  readonly rest: RestBinding;
  readonly soap: SoapBinding;
  readonly request: ObjectShape;
  readonly response: ObjectProjection;
  /** The response has only the member `itemsMember`, and by REST that array is the whole body. */
  readonly answersArray?: boolean;
  /** That of a success by REST. Default: 200. */
  readonly status?: number;
  readonly location?: LocationHeader;
  /** In place of each of its hosts'. */
  readonly timeoutMs?: number;
  /** Every business fault that a call can end in; each name once. */
  readonly faults: readonly DeclaredFault[];
  readonly examples: readonly Example[];
  /** The lower-case names of the HTTP headers that its mappers read, and of those that every call must have. */
  readonly headers: readonly string[];
  readonly requiredHeaders: readonly string[];
  /** Puts the request into every step's input. Throws `bad-request` for a value that does not fit. */
  readonly prepare: (scope: Scope) => void;
  /** Faults that read only the request, tested before any step. */
  readonly guards: readonly FaultRule[];
  readonly steps: readonly Step[];
  /** Absent where one step is all there is to it. */
  readonly sequence?: Sequence;
  /** Unless it opens the conversation, only the process that has the terminal can run it. */
  readonly conversation?: ConversationRole;
  readonly sources: readonly HostSource[];
  /** The codes and date formats that it takes the host to use, in words, by what they are for. */
  readonly hostValues?: ReadonlyMap<string, string>;
  /** The operation's name in its descriptor. */
  readonly span: Span;
}

/** Holds a response that is an array, where a protocol needs an object. */
export const itemsMember = "items";

/** Where the result of a call is to be found. */
export interface LocationHeader {
  /** The URL with `{}` in place of each value. */
  readonly form: string;
  /** Refuses a request whose own values make no URL, while nothing has been sent. */
  readonly rehearse: (scope: Scope) => void;
  /** Throws `bad-host-data`. */
  readonly evaluate: (scope: Scope) => string;
}

/** A record or a screen that an operation uses. */
export interface HostSource {
  /** The file that defines it. */
  readonly path: string;
  readonly name: string;
  /** For each field's path, where and how the host keeps it, in words. */
  readonly places: ReadonlyMap<string, string>;
}

export const restMethods = ["GET", "POST", "PUT", "PATCH", "DELETE"] as const;
export type RestMethod = (typeof restMethods)[number];

export interface RestBinding {
  readonly method: RestMethod;
  /** The whole path, such as `/rest/accounts/accounts/{accountId}`. A parameter is a whole segment. */
  readonly path: string;
  /** The scalar request members that the path holds, in its order. */
  readonly parameters: readonly string[];
  /**
   * Where the other members come from. In a query, an array of scalars repeats its name, and a nested object's
   * members are named `outer.inner`; the compiler refuses arrays of objects there.
   */
  readonly others: "query" | "body";
  /** The members that are in the query although the others are in the body. */
  readonly query?: readonly string[];
}

export interface SoapBinding {
  /** The wrapper elements. Their descendants are qualified, each in its wrapper's namespace. */
  readonly request: XmlName;
  readonly response: XmlName;
  readonly xslt?: XsltBinding;
}

export interface XmlName {
  readonly namespace: string;
  readonly local: string;
}

export interface Example {
  readonly name: string;
  /** Validated against the operation's request. */
  readonly request: Members;
  /** Some of those that the operation reads, by their names in lower case. */
  readonly headers?: Readonly<Record<string, string>>;
  /** The members that the answer must have, in the JSON form. It may have others. */
  readonly response?: RawMembers;
  /** The declared fault or failure code that the call must end in. */
  readonly fault?: string;
  readonly span: Span;
}

export interface FaultRule extends DeclaredFault {
  readonly when: (scope: Scope) => boolean;
  readonly message: (scope: Scope) => string;
  /** The values for `data`. Throws `bad-host-data`. */
  readonly readData?: (scope: Scope) => Members;
  readonly outcome?: Outcome;
}

export type Step = LinkStep | FlowStep | SoapStep | TransactionStep;

/** A step that sends records, and is answered with records. */
export type LinkStep = ProgramStep | ImsStep;

interface LinkStepBase {
  readonly host: string;
  /** The name of a CICS program, or the code of an IMS transaction. */
  readonly program: string;
  /** Completes the COMMAREA, the containers or the segments. */
  readonly encode: (scope: Scope) => LinkRequest;
  /** Puts the reply where the mappers read it. */
  readonly accept: (scope: Scope, reply: LinkReply) => void;
  /** Those that are sent come first. */
  readonly areas: readonly HostArea[];
  /** Tested in order once the reply is in. */
  readonly faults: readonly FaultRule[];
}

/** One link to a CICS program. */
export interface ProgramStep extends LinkStepBase {
  readonly kind: "program";
  readonly transaction?: string;
}

/** One message to an IMS transaction. */
export interface ImsStep extends LinkStepBase {
  readonly kind: "ims";
  /** The area of each segment in a message of so many. */
  readonly segmentAreas: (direction: HostArea["direction"], count: number) => readonly HostArea[];
}

export const isLinkStep = (step: Step): step is LinkStep => step.kind === "program" || step.kind === "ims";

/** The hosts that an operation may call, in the order of its steps. */
export function hostsOf({ steps }: Pick<Operation, "steps">): string[] {
  return [...new Set(steps.map(({ host }) => host))];
}
