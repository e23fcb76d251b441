import type * as Saxes from "saxes";
import { loadPackage } from "../../../core/files/load-code.js";
import type { Incoming } from "../../../core/model/exchange.js";
import { mediaTypeOf } from "../../shared/media-type.js";
import { attachmentNamed, packageMediaType, readPackage } from "../request/mtom.js";
import { decodeXml } from "../xml/decode-xml.js";
import { escapeXml } from "../xml/escape-xml.js";

const { SaxesParser } = loadPackage("saxes") as typeof Saxes;

/** The Envelope and the Body. */
const outerDepth = 2;

/**
 * The element in the Body of an envelope that has passed every check, as a document of its own. A stylesheet needs
 * what the reader's tree leaves out: prefixes, the namespaces in scope, and the order of mixed content.
 */
export function bodyElementOf({ headers, body }: Incoming): string {
  const type = mediaTypeOf(headers);
  const mtom = type.essence === packageMediaType ? readPackage(body, type) : undefined;
  const unsent = new Map(mtom?.attachments);
  /** The depth of the `xop:Include` that is open, whose tags give way to its attachment. */
  let includeDepth = Infinity;
  const parser = new SaxesParser({ xmlns: false, defaultXMLVersion: "1.0", forceXMLVersion: true });
  const unclosed: { name: string; attributes: Record<string, string> }[] = [];
  let pieces: string[] = [];
  const addText = (text: string): void => {
    if (unclosed.length > outerDepth && unclosed.length <= includeDepth) pieces.push(escapeXml(text));
  };
  parser.on("opentag", (tag) => {
    const id = mtom && /(?:^|:)Include$/.test(tag.name) ? attachmentNamed(tag.attributes.href ?? "", mtom) : undefined;
    // The Body comes last, so this drops the header blocks.
    if (unclosed.length < outerDepth) pieces = [];
    else if (id !== undefined && unsent.has(id)) {
      pieces.push(unsent.get(id)!);
      unsent.delete(id);
      includeDepth = unclosed.length;
    } else if (unclosed.length <= includeDepth) {
      const inherited = unclosed.length > outerDepth ? [] : unclosed.flatMap((each) => Object.entries(each.attributes));
      const declarations = inherited.filter(([name]) => name === "xmlns" || name.startsWith("xmlns:"));
      const attributes = new Map([...declarations, ...Object.entries(tag.attributes)]);
      pieces.push(`<${tag.name}${[...attributes].map(([name, value]) => ` ${name}="${escapeXml(value)}"`).join("")}>`);
    }
    unclosed.push(tag);
  });
  parser.on("closetag", ({ name }) => {
    if (unclosed.length > outerDepth && unclosed.length <= includeDepth) pieces.push(`</${name}>`);
    unclosed.pop();
    if (unclosed.length === includeDepth) includeDepth = Infinity;
  });
  parser.on("text", addText);
  parser.on("cdata", addText);
  parser.write(mtom?.envelope ?? decodeXml(body, type.charset)).close();
  return pieces.join("");
}
