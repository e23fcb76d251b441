import { pathToFileURL } from "node:url";
import { createClientAsync, type Client, type IOptions } from "soap";
import { memoized } from "../../../core/model/memoized.js";
import type { OutsideOperation, RequestElement } from "../../../core/model/steps.js";
import { escapeXml } from "../xml/escape-xml.js";

export interface SoapRequest {
  readonly body: Buffer;
  readonly headers: Readonly<Record<string, string>>;
}

type Method = (message: unknown, done: (error: unknown) => void, options: Collector) => void;
type Fetched = (error: unknown, response?: { status: number }, text?: string) => void;

/** Travels through the client with one call, to where its request would be sent. */
interface Collector {
  readonly collect: (request: SoapRequest) => void;
}

/** The client reads from the disk whatever is not a URL, and the disk may have changed since the compiler read it. */
const origin = "http://compiled.invalid";
const urlOf = (file: URL): string => origin + file.pathname;

/** A client that does no input or output: it gets its files from memory, and hands back each request unsent. */
async function createClient({ files, version }: OutsideOperation): Promise<Client> {
  const texts = new Map(Array.from(files, ([path, text]) => [urlOf(pathToFileURL(path)), text]));
  const request = (
    url: string,
    xml: string | null,
    done: Fetched,
    headers: SoapRequest["headers"],
    call: Collector,
  ): void => {
    if (xml !== null) call.collect({ body: Buffer.from(xml), headers });
    else queueMicrotask(() => done(null, { status: texts.has(url) ? 200 : 404 }, texts.get(url)));
  };
  const options = {
    httpClient: { request },
    wsdl_options: {
      overrideImportLocation: (url: string) => urlOf(pathToFileURL(decodeURIComponent(new URL(url).pathname))),
    },
    disableCache: true,
    forceSoap12Headers: version === "1.2",
  };
  return createClientAsync([...texts.keys()][0]!, options as unknown as IOptions, origin);
}

/**
 * The client is given the Body's element as text. It would put an unqualified element inside a qualified one into the
 * wrong namespace, and its escaping passes a carriage return and text that looks like CDATA.
 */
function xmlOf({ namespace, local, content }: RequestElement, inherited = ""): string {
  const start = namespace === inherited ? local : `${local} xmlns="${escapeXml(namespace)}"`;
  if (content === undefined) return `<${start} xsi:nil="true"/>`;
  const inside =
    typeof content === "string" ? escapeXml(content) : content.map((child) => xmlOf(child, namespace)).join("");
  return `<${start}>${inside}</${local}>`;
}

const clientOf = memoized(createClient);

/** The envelope and the HTTP headers for one call, as the `soap` package writes them from the WSDL. */
export async function writeRequest(operation: OutsideOperation, message: RequestElement): Promise<SoapRequest> {
  const client = await clientOf(operation);
  const ports = client[operation.service] as Record<string, Record<string, Method>>;
  return new Promise((collect, reject) =>
    ports[operation.port]![operation.name]!({ _xml: xmlOf(message) }, reject, { collect }),
  );
}
