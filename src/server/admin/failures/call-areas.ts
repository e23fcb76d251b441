import { pageOf } from "../../../mainframe/codec/field-of.js";
import { sensitiveValues } from "../../../compiler/mapping/masked-message.js";
import type { HostArea, MadeLink } from "../../../core/model/host-area.js";
import type { LinkReply, LinkRequest } from "../../../core/model/link.js";
import type { Site } from "../../../core/model/site.js";
import type { FinishedCall } from "../../../core/telemetry/call-log.js";
import { readArea, secretsIn, type AreaSegment, type AreaContent } from "./read-area.js";
import { holdsRestOfSecret } from "./rest-of-secret.js";
import { Secrets } from "./secrets.js";
import type { Marks, SiteMarks } from "./site-marks.js";

export interface MaskedSegment extends AreaSegment {
  /** Neither its bytes nor its value may be shown. */
  readonly isHidden: boolean;
}

export interface MaskedArea extends Transfer {
  readonly pieces: readonly MaskedSegment[];
  /** A reply does not fit its copybook, so all that has changed is hidden. */
  readonly isInDoubt: boolean;
  /** There was no room for its last pieces. */
  readonly isCut: boolean;
}

/** An area as it went to a program or came back. */
interface Transfer {
  readonly link: MadeLink;
  readonly area: HostArea;
  /** Its number in an IMS message, from 1. */
  readonly segment?: number;
  readonly bytes: Buffer;
  readonly marks: Marks;
}

interface Exhibit extends Transfer, AreaContent {}

/** Whether a sensitive field counts under every definition of its bytes, or only where no other is in force. */
type Definitions = "all" | "in force";

const hasSecretFields = ({ marks }: Transfer): boolean => marks !== true && marks.length > 0;

function bytesOf({ container, direction }: HostArea, request: LinkRequest, reply?: LinkReply): Buffer | undefined {
  if (container === undefined) return (direction === "sent" ? request : reply)?.commarea;
  return (direction === "sent" ? request.channel : reply)?.containers?.get(container);
}

function transfersOf(link: MadeLink): Omit<Transfer, "marks">[] {
  const { step, request, reply } = link;
  if (step.kind === "ims") {
    return (["sent", "received"] as const).flatMap((direction) => {
      const segments = (direction === "sent" ? request : reply)?.segments ?? [];
      const areas = step.segmentAreas(direction, segments.length);
      return segments.map((bytes, index) => ({ link, area: areas[index]!, segment: index + 1, bytes }));
    });
  }
  return step.areas.flatMap((area) => {
    const bytes = bytesOf(area, request, reply);
    return bytes?.length ? { link, area, bytes } : [];
  });
}

export const linksUpTo = (link: MadeLink | undefined): MadeLink[] => (link ? [...linksUpTo(link.earlier), link] : []);
const isIn = (bytes: Buffer, piece: AreaSegment): boolean =>
  bytes.subarray(piece.offset, piece.offset + piece.bytes.length).equals(piece.bytes);

/** The areas that a call has sent to programs and got back, and the call's secrets wherever they show in them. */
export class CallAreas {
  readonly secrets: Secrets;
  readonly #transfers: Transfer[];
  /** Those that are read by the definitions in force. */
  readonly #inForce = new Map<Transfer, AreaContent>();

  constructor(
    private readonly call: Pick<FinishedCall, "scope" | "operation" | "credentials" | "failure">,
    { hosts }: Pick<Site, "hosts">,
    marks: SiteMarks,
    definitions: Definitions = "all",
  ) {
    const { scope, operation, credentials } = call;
    this.#transfers = linksUpTo(scope?.link)
      .flatMap(transfersOf)
      .map((each) => ({ ...each, marks: marks.of(each.area) }));
    // Where the operation could not read a reply, what it takes the bytes for counts for nothing.
    if (definitions === "in force" && call.failure?.code !== "bad-host-data") this.#readInForce();

    const encodings = [...hosts.values(), ...this.#transfers.map(({ area }) => area)].map(({ encoding }) => encoding);
    const secrets = (this.secrets = new Secrets([...new Set(encodings.map(pageOf))]));
    for (const user of [credentials, ...Array.from(hosts.values(), (host) => host.credentials)]) {
      if (user) secrets.addPassword(user.password);
    }
    for (const value of scope && operation ? sensitiveValues(operation.request, scope.request) : []) {
      secrets.addValue(value);
    }
    const found = this.#transfers.flatMap((each) =>
      secretsIn(each.bytes, each.area, each.marks, this.#inForce.get(each)?.pieces),
    );
    for (const { bytes, value } of found) {
      secrets.addBytes(bytes);
      if (value !== undefined) secrets.addValue(value);
    }
  }

  get hasSecretFields(): boolean {
    return this.#transfers.some(hasSecretFields);
  }

  /** In the order in which they travelled, with the pieces of at most so many bytes in all. */
  masked(maxBytes: number): MaskedArea[] {
    let room = maxBytes;
    const shown: MaskedArea[] = [];
    const exhibits = this.#transfers.map((each) => ({
      ...each,
      ...readArea(each.bytes, each.area, each.marks, { failing: this.call.failure?.field }),
    }));
    // A sensitive value that is out of its place cannot be known, and so could be in any later area too.
    const doubted = exhibits.find((exhibit) => this.#mayBeShifted(exhibit, exhibits));
    const firstInDoubt = exhibits.findIndex(
      ({ link, area }) => link === doubted?.link && area.direction === "received",
    );
    for (const [index, exhibit] of exhibits.entries()) {
      const { link, area, segment, bytes, marks } = exhibit;
      const isInDoubt = doubted !== undefined && index >= firstInDoubt;
      const all = (this.#inForce.get(this.#transfers[index]!) ?? exhibit).pieces;
      const kept = all.filter((piece) => piece.offset + piece.bytes.length <= room);
      // A segment of a reply is a new one, which holds nothing that was sent unless the program has put it there.
      const sent = segment
        ? undefined
        : shown.find((other) => other.link === link && other.area.container === area.container);
      const pieces = this.#masked({ ...exhibit, pieces: kept }, sent, isInDoubt, maxBytes);
      room -= Math.min(room, bytes.length);
      shown.push({ link, area, segment, bytes, marks, pieces, isInDoubt, isCut: kept.length < all.length });
    }
    return shown;
  }

  #readInForce(): void {
    const ended = { decisions: this.call.scope?.decisions, isAnswered: this.call.failure === undefined };
    for (const each of this.#transfers) {
      const { link, area, bytes, marks } = each;
      const usage = area.usage?.(area.direction, ended);
      const sent = bytesOf({ ...area, direction: "sent" }, link.request);
      if (usage) this.#inForce.set(each, readArea(bytes, area, marks, { usage, sent }));
    }
  }

  /** A field is hidden whole, so that not even the length of a secret shows. */
  #masked(
    { bytes, pieces, area }: Exhibit,
    sent: MaskedArea | undefined,
    isInDoubt: boolean,
    maxBytes: number,
  ): MaskedSegment[] {
    // An echo may run on past the last field that is shown.
    const searched = bytes.subarray(0, maxBytes + 64);
    const echoes = pieces.length > 0 ? this.secrets.inBytes(searched, pageOf(area.encoding)) : new Uint8Array();
    // An area comes back with what was sent in it, whatever the reply's record calls those bytes.
    const known = new Uint8Array(searched.length);
    for (const piece of sent?.pieces ?? []) {
      const isLeft = piece.isSecret && piece.value !== "" && isIn(bytes, piece);
      const range = [piece.offset, piece.offset + piece.bytes.length] as const;
      if (!piece.isHidden) known.fill(1, ...range);
      else if (isLeft) echoes.fill(1, ...range);
    }
    return pieces.map((piece) => {
      const range = [piece.offset, piece.offset + piece.bytes.length] as const;
      const isAsSent = sent && isIn(sent.bytes, piece) && !known.subarray(...range).includes(0);
      const isHidden =
        piece.isSecret ||
        (piece.isCleared === true && sent !== undefined && holdsRestOfSecret(piece, sent)) ||
        (isInDoubt && !isAsSent) ||
        echoes.subarray(...range).includes(1) ||
        this.secrets.inText(piece.value ?? "").includes(1);
      return { ...piece, isHidden };
    });
  }

  #mayBeShifted(exhibit: Exhibit, all: readonly Exhibit[]): boolean {
    const { link, area, bytes, pieces, fits } = exhibit;
    if (area.direction === "sent" || !hasSecretFields(exhibit)) return false;
    const { code, field } = this.call.failure ?? {};
    if (!fits || (code === "bad-host-data" && pieces.some(({ name }) => name === field))) return true;
    // A record that is all text fits any bytes; but what was sent in it may be seen to have moved.
    const sent = all.find((other) => other.link === link && other.area.layout === area.layout);
    const hasMoved = (piece: AreaSegment): boolean =>
      /[^0 .]{3}/.test(piece.value ?? "") && !isIn(bytes, piece) && bytes.includes(piece.bytes);
    return sent?.area.direction === "sent" && sent.pieces.some(hasMoved);
  }
}
