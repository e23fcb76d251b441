import type { AnswerFormat, Exchange, Incoming, Responder, Route } from "../../core/model/exchange.js";
import { Output } from "../../core/model/output.js";
import type { Operation } from "../../core/model/service.js";
import { responseIn } from "../../core/model/transactions.js";
import { mediaTypeOf } from "../../api/shared/media-type.js";
import { memoized } from "../../core/model/memoized.js";
import { writeProblem } from "../../api/shared/problem.js";
import { createXmlWriter } from "../../api/soap/response/write-xml.js";
import { isPageForm, readForm } from "./form.js";
import type { ScreenFormats } from "./formats.js";
import { pageRoute } from "./page-route.js";
import { failurePage, responsePage } from "./pages.js";

/** The first of our three that `Accept` names. */
function wanted({ accept }: Incoming["headers"]): string | undefined {
  return /\b(?:text\/(html)|(?:text|application)\/(xml)|application\/json)\b/
    .exec(String(accept))
    ?.slice(1)
    .find(Boolean);
}

export const htmlResponder = (format: AnswerFormat): Responder => ({
  format,
  succeed: (scope) => responsePage(responseIn(scope)),
  fail: (failure, requestId) => failurePage(failure, requestId),
});

const xmlWriterOf = memoized(({ response, soap }: Operation) => createXmlWriter(response, soap.response));

export const xmlResponder = (operation: Operation, format: AnswerFormat): Responder => ({
  format,
  succeed(scope) {
    const output = new Output();
    xmlWriterOf(operation)(scope, output);
    return { status: 200, contentType: "application/xml; charset=utf-8", body: output.take() };
  },
  fail: writeProblem,
});

/** Our own pages' forms are answered by `pages`, and a program's by `plain`. Only the body tells which it is. */
function eitherForm(plain: Exchange, pages: Exchange): Exchange {
  // One that is refused unread may be a repeat, so it is not told that nothing has been sent.
  let chosen = pages;
  return {
    get format() {
      return chosen.format;
    },
    read: (incoming) => (chosen = isPageForm(incoming) ? pages : plain).read(incoming),
    succeed: (scope) => chosen.succeed(scope),
    fail: (failure, requestId) => chosen.fail(failure, requestId),
  };
}

/** A screen operation's JSON route, which also takes a form, and answers with XML or a page where that is asked for. */
export function withScreenFormats(
  operation: Operation,
  forPages: Operation,
  own: Route,
  formats: ScreenFormats,
): Route {
  const pages = pageRoute(forPages, formats.pages);
  const [asHtml, asXml] = [htmlResponder(formats.html), xmlResponder(operation, formats.xml)];
  return (headers) => {
    const json = own(headers);
    const isForm = mediaTypeOf(headers).essence === "application/x-www-form-urlencoded";
    const read: Exchange["read"] = (incoming) =>
      isForm ? { operation, input: readForm(incoming) } : json.read(incoming);
    switch (wanted(headers)) {
      case "html":
        return isForm ? eitherForm({ ...asHtml, read }, pages(headers)) : { ...asHtml, read };
      case "xml":
        return { ...asXml, read };
      default:
        return { ...json, read };
    }
  };
}
