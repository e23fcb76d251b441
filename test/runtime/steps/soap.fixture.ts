import { createServer } from "node:http";
import { text } from "node:stream/consumers";
import { after, before } from "node:test";
import { serveProject } from "../../support/server.js";
import { freePort, listenOnLoopback } from "../../support/sockets.js";
import { ratesFiles } from "./rates/files.js";
import { callOf, postCopybook, serviceOf, startBank } from "./support.js";

export const convert = (name, host = "rates", wsdl = "rates.wsdl") => `
  ${name}:
    request:
      # Not in the schema's order.
      serial: { $field: Serial, $optional: true }
      charges: { $each: Charge, $optional: true, cost: Cost, kind: Kind }
      memo: { $field: Memo, $optional: true }
      currency: { $field: Currency, $default: EUR }
      amount: { $field: Amount, $picture: S9(20)V9(4), $default: 1 }
    steps:
      - name: rate
        host: ${host}
        wsdl: ${wsdl}
        operation: Convert
        faults:
          - { when: "faultcode = 'Client' or faultname = 'NoRate'", name: NoRate, message: faultstring }
          - { when: Result = 0, name: Worthless }
    response:
      amount: { $field: Result, $picture: S9(20)V9(4) }
      memo: Memo
      charges: { $each: Charge, cost: Cost, kind: Kind }
      serial: Serial`;

const mixed = `
  postThenConvert:
    request: { currency: { $field: Currency, $optional: true } }
    steps:
      - { name: post, program: POST, commarea: POST.cpy, set: { ACCT: 1 } }
      - { name: rate, host: rates, wsdl: rates.wsdl, operation: Convert, set: { Amount: { $from: post/BALANCE } } }
      - { name: again, program: POST, commarea: POST.cpy, set: { ACCT: 2, AMOUNT: { $from: rate/Result } } }
    response: { balance: again/BALANCE }`;

export const [soap11, soap12] = [
  "http://schemas.xmlsoap.org/soap/envelope/",
  "http://www.w3.org/2003/05/soap-envelope",
];
export const envelope = (body, namespace = soap11) =>
  `<e:Envelope xmlns:e="${namespace}"><e:Body>${body}</e:Body></e:Envelope>`;
export const response = (content, namespace) =>
  envelope(`<ConvertResponse xmlns="urn:rates">${content}</ConvertResponse>`, namespace);
export const result = (amount) => response(`<Result>${amount}</Result><Serial>1</Serial>`);

export function serve(hosts, operations) {
  return serveProject({
    "hostfacade.yaml": JSON.stringify({ hosts }),
    "services/bank.service.yaml": serviceOf(operations),
    "services/POST.cpy": postCopybook,
    "services/rates12.wsdl": ratesFiles["rates.wsdl"].replace("wsdl/soap/", "wsdl/soap12/"),
    ...Object.fromEntries(Object.entries(ratesFiles).map(([name, content]) => [`services/${name}`, content])),
  });
}

export async function urlOf(server, scheme = "http") {
  return `${scheme}://127.0.0.1:${await listenOnLoopback(server)}/rates?v=2`;
}

/** For the tests of one `describe`: a site whose outside service keeps its `requests`, and answers by `respond`. */
export function ratesSite() {
  const requests = [];
  const site = { requests, answered, bank: undefined, server: undefined, respond: undefined };
  let outside;
  before(async () => {
    site.bank = await startBank();
    outside = createServer(async (request, reply) => {
      requests.push({ url: request.url, headers: request.headers, body: await text(request) });
      site.respond(reply);
    });
    const url = await urlOf(outside);
    const nowhere = `http://127.0.0.1:${await freePort()}/rates?v=2`;
    const hosts = {
      bank: site.bank.at(),
      rates: { timeout: "120s", user: "me", password: "pa:ss", soap: { url, max: 1, reply: "10kB" } },
      hasty: { timeout: "300ms", soap: { url } },
      down: { timeout: "120s", soap: { url: nowhere } },
    };
    const others = convert("hasty", "hasty") + convert("down", "down") + convert("convert12", "rates", "rates12.wsdl");
    site.server = await serve(hosts, convert("convert") + others + mixed);
  });
  after(async () => {
    await site.server.close();
    await site.bank.close();
    outside.close();
  });

  function answered(body, status = 200, members = {}, operation = "convert") {
    site.respond = (reply) => reply.writeHead(status, { "content-type": "text/xml", location: "/moved" }).end(body);
    return callOf(site.server, operation, members);
  }
  return site;
}
