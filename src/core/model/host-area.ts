import type { HostEncoding } from "./encoding.js";
import type { Item, RecordLayout, RecordView } from "./layout.js";
import type { LinkReply, LinkRequest } from "./link.js";
import type { Scope } from "./scope.js";
import type { LinkStep } from "./service.js";

/** What a halfword can say, which is all that CICS can link with. */
export const maxCommareaBytes = 32_767;

/** What is known of a COMMAREA or a container on its way to a program or back, for showing its bytes. */
export interface HostArea {
  /** Undefined for a COMMAREA. */
  readonly container?: string;
  readonly direction: "sent" | "received";
  readonly encoding: HostEncoding;
  /** The descriptor names its code page, which therefore does not follow the host's. */
  readonly hasOwnCodepage?: boolean;
  /** Undefined for text. */
  readonly layout?: RecordLayout;
  /** What `$sensitive` reaches: these items, or all of it. Ask only once the operation is compiled. */
  readonly sensitive: () => readonly Item[] | true;
  /** The items that its mappers write, each with any literal that `set` gives it. Ask only once the operation is compiled. */
  readonly given?: () => readonly { readonly item: Item; readonly literal: string | undefined }[];
  /** What the operation makes of the record in one call. Undefined for text. */
  readonly usage?: (direction: HostArea["direction"], call: EndedCall) => AreaUsage;
}

export interface EndedCall extends Pick<Scope, "decisions"> {
  /** It got its response, and no failure. */
  readonly isAnswered: boolean;
}

/** Both are asked at the view's subscripts. */
export interface AreaUsage {
  /** Of the definitions of an item's storage, the one that the operation means. Undefined if nothing says for certain. */
  definitionInForce(item: Item, view: RecordView): Item | undefined;
  /** Whether it is certain that the operation reads this field of a reply. */
  isRead(item: Item, view: RecordView): boolean;
}

/** A link that a call has made. It copies nothing, and is read only if the call fails. */
export interface MadeLink {
  readonly step: LinkStep;
  readonly request: LinkRequest;
  reply: LinkReply | undefined;
  readonly earlier: MadeLink | undefined;
}

/** Whether a field's name says that it holds a secret. */
export const soundsSecret = (name: string): boolean =>
  /(?:^|[-_])(?:PASSWORD|PASSWD|PWD|PIN|CVV|SSN)(?:$|[-_])/i.test(name);
