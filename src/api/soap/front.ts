import type { Front } from "../../core/model/front.js";
import { routesPerService } from "../shared/per-service.js";
import { servedWsdl } from "./contract/published-wsdl.js";
import { soapFormats } from "./formats.js";
import { fromBodyOn, keyBlockScan } from "./request/raw-envelope.js";
import { SoapResponder } from "./responder.js";
import { createSoapRoute } from "./route.js";
import { XsltAdapter } from "./xslt/adapter.js";

/** One path for each service, which takes its calls and gives its WSDL. */
export const soapFront: Front = {
  id: "soap",
  formats: soapFormats,
  routes: routesPerService((service, limits) => [
    {
      kind: "call",
      method: "POST",
      path: service.soapPath,
      title: `the SOAP endpoint of ${service.name}`,
      service: service.name,
      begin: createSoapRoute(service, limits),
    },
    {
      kind: "contract",
      method: "GET",
      path: service.soapPath,
      title: `the WSDL of ${service.name}`,
      service: service.name,
      contentType: "text/xml; charset=utf-8",
      emit: (baseUrl, query) => servedWsdl(service, baseUrl, query),
    },
  ]),
  responder(service, operation, format) {
    const { version, isAdapted } = soapFormats.find((each) => each === format)!;
    const { xslt } = operation.soap;
    const adapter = isAdapted && xslt ? new XsltAdapter(operation, xslt) : undefined;
    return new SoapResponder(service, version, operation, adapter);
  },
  addressIn: ({ soap }) => soap,
  repeatedPart: fromBodyOn,
  keyInBody: keyBlockScan,
};
