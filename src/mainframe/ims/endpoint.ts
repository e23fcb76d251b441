import { randomInt } from "node:crypto";
import type { Socket } from "node:net";
import { Failure } from "../../core/diagnostics/failure.js";
import type { LinkReply, LinkRequest } from "../../core/model/link.js";
import { type HostSettings, imsNameForm } from "../../core/model/site.js";
import type { Deadline } from "../../core/net/deadline.js";
import { addressToDial, openSocket } from "../../core/net/socket.js";
import { prepare, unanswered } from "../eci/dial.js";
import { FramedSocket } from "../eci/framed-socket.js";
import { headerPageOf } from "../eci/host-text.js";
import { cannotVouch } from "../eci/sign-on.js";
import type { EciConnection, EciEndpoint } from "../eci/transport.js";
import { IrmWriter } from "./request.js";
import { textSegment } from "./segments.js";
import { type ImsAddress, ImsSession } from "./session.js";
import { sampleExits } from "./wire.js";

/** An operator can turn IMS Connect's checking of passwords off while it runs. */
const proofLastsMs = 3_600_000;
/** Neither is meant to exist. */
export const imsProbe = { user: "HFNOUSER", transaction: "HFNOTRAN" } as const;

const datastoreIn = ({ pathname }: URL): string | undefined => pathname.slice(1).toUpperCase() || undefined;

/** Why a URL cannot stand under `ims.urls`, as a clause. It never repeats the URL, which might hold a password. */
export function imsUrlProblem(text: string): string | undefined {
  const url = /^ims(?:\+tls)?:\/\//i.test(text) && URL.canParse(text) ? new URL(text) : undefined;
  if (!url?.hostname) return "the address is not a URL such as ims://10.0.0.6:9999 or ims+tls://10.0.0.6:9998";
  if (url.username + url.password !== "") return "the address may not hold a user or a password";
  if (Number(url.port) === 0) return "the address needs a port, as IMS Connect has no standard one";
  const isPlain = url.search + url.hash === "" && imsNameForm.test(datastoreIn(url) ?? "IMS1");
  return isPlain ? undefined : "the address may hold only a datastore's name after the port";
}

export const namesDatastore = (url: string): boolean => datastoreIn(new URL(url)) !== undefined;

const randomName = (length: number): string =>
  randomInt(36 ** length)
    .toString(36)
    .padStart(length, "0")
    .toUpperCase();

class ImsConnection extends FramedSocket<LinkReply> implements EciConnection {
  constructor(
    socket: Socket,
    private readonly session: ImsSession,
  ) {
    super(socket, session);
  }

  link(request: LinkRequest, deadline: Deadline): Promise<LinkReply> {
    // The whole of the call's time, so that IMS Connect never gives up first.
    return this.send(this.session.begin(request, deadline.totalMs), deadline);
  }
}

/** One IMS Connect port, and one datastore behind it. */
export function imsEndpoint(url: URL, host: HostSettings): EciEndpoint {
  const { tls, exit, exitId, datastore, lterm, group } = host.ims!;
  const { id, hasTotalLength } = sampleExits[exit];
  const target = addressToDial(url, tls);
  const page = headerPageOf(host.encoding.codepage);
  const address: ImsAddress = { url: url.href, page, hasTotalLength };
  const names = {
    id: exitId ?? id,
    datastore: datastoreIn(url) ?? datastore ?? "",
    lterm,
    group,
    application: host.passTicket?.application,
  };
  let proof: { readonly checked: Promise<void>; readonly until: number } | undefined;

  async function open(timeoutMs: number): Promise<ImsConnection> {
    // No two open connections may have the same client id, whichever process has them.
    const writer = new IrmWriter({ ...names, clientId: `HF${randomName(6)}` }, page, host.credentials);
    const socket = await openSocket(target, timeoutMs, "direct");
    return new ImsConnection(socket, new ImsSession(address, writer, (bytes) => socket.write(bytes)));
  }

  /** IMS Connect checks passwords only with RACF=Y, and nothing but a refusal shows that. */
  async function expectRefusal(deadline: Deadline): Promise<void> {
    const { user, transaction: program } = imsProbe;
    const credentials = { user, password: randomName(8) };
    const connection = await open(deadline.msLeftToStart);
    let answer = `The host ran ${program}.`;
    try {
      await connection.link({ program, segments: [textSegment(program, page)], credentials }, deadline);
    } catch (error) {
      if (!(error instanceof Failure) || unanswered.has(error.code)) throw error;
      if (error.refusal) return;
      answer = error.message;
    } finally {
      connection.close();
    }
    // It may also have turned the request away before any sign-on, as it does one for another exit.
    throw cannotVouch(url.href, `it did not refuse the made-up user ${user}, so it may lack RACF=Y. ${answer}`);
  }

  return {
    url: url.href,
    async connect(timeoutMs, { trust, credentials }) {
      // A PassTicket is for a caller whom the facade itself has authenticated.
      if (!trust || credentials?.byPassTicket) return open(timeoutMs);
      const startedAt = performance.now();
      if (!proof || startedAt > proof.until) {
        proof = { checked: prepare(timeoutMs, expectRefusal), until: startedAt + proofLastsMs };
        proof.checked.catch(() => (proof = undefined));
      }
      await proof.checked;
      return open(Math.max(1, startedAt + timeoutMs - performance.now()));
    },
  };
}
