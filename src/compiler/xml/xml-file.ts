import type * as Saxes from "saxes";
import { loadPackage } from "../../core/files/load-code.js";
import type { Diagnostics } from "../../core/diagnostics/diagnostics.js";
import { fileSpan, type Source, type Span } from "../../core/diagnostics/span.js";
import type { XmlName } from "../../core/model/service.js";
import { decodeUnicode, type SourceFiles } from "../../core/model/source-files.js";

const { SaxesParser } = loadPackage("saxes") as typeof Saxes;

/** An element of a file that a user wrote. */
export interface XmlTag extends XmlName {
  /** By the name as it is written. Declarations of namespaces are among them. */
  readonly attributes: ReadonlyMap<string, XmlValue>;
  readonly children: XmlTag[];
  /** Its own text, without CDATA sections. */
  text: string;
  readonly parent: XmlTag | undefined;
  /** Its name in the start tag. */
  readonly span: Span;
}

export interface XmlValue {
  readonly text: string;
  /** What stands between the quotes. */
  readonly span: Span;
}

export interface XmlFile {
  readonly source: Source;
  readonly root: XmlTag;
  /** Every element, in the file's order. */
  readonly tags: readonly XmlTag[];
}

export interface XmlReading {
  readonly files: SourceFiles;
  readonly diagnostics: Diagnostics;
}

const maxDepth = 200;

function decode(bytes: Buffer): string | undefined {
  const declared = /^<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)/.exec(bytes.toString("latin1", 0, 200))?.[1] ?? "utf";
  if (/^utf/i.test(declared)) return decodeUnicode(bytes);
  // To a TextDecoder this name means Windows-1252.
  if (/^iso-8859-1$/i.test(declared)) return bytes.toString("latin1");
  try {
    // Without `stream`, some releases of Node read Windows-1252 as ISO-8859-1.
    const decoder = new TextDecoder(declared, { fatal: true });
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch {
    return undefined;
  }
}

function parse(source: Source, diagnostics: Diagnostics): XmlFile | undefined {
  const { text } = source;
  const parser = new SaxesParser({ xmlns: true });
  const tags: XmlTag[] = [];
  const unclosed: XmlTag[] = [];
  let attributes = new Map<string, XmlValue>();
  parser.on("doctype", () => parser.fail("a DOCTYPE is not allowed"));
  parser.on("attribute", ({ name, value }) => {
    const end = parser.position - 1;
    attributes.set(name, { text: value, span: { source, start: text.lastIndexOf(text[end]!, end - 1) + 1, end } });
  });
  parser.on("opentag", ({ name, uri: namespace, local }) => {
    if (unclosed.length >= maxDepth) parser.fail(`elements are nested more than ${maxDepth} deep`);
    const start = text.lastIndexOf("<", parser.position - 1) + 1;
    const span = { source, start, end: start + name.length };
    const tag: XmlTag = { namespace, local, attributes, children: [], text: "", parent: unclosed.at(-1), span };
    attributes = new Map();
    tag.parent?.children.push(tag);
    tags.push(tag);
    unclosed.push(tag);
  });
  parser.on("text", (part) => {
    if (unclosed.length > 0) unclosed.at(-1)!.text += part;
  });
  parser.on("closetag", () => unclosed.pop());
  try {
    parser.write(text).close();
    return { source, root: tags[0]!, tags };
  } catch (error) {
    const start = Math.max(0, Math.min(parser.position, text.length) - 1);
    const reason = (error as Error).message.replace(/^\d+:\d+: |\.$/g, "");
    return diagnostics.error("bad-xml", { source, start, end: start + 1 }, reason);
  }
}

export function readXmlFile(path: string, namedAt: Span, { files, diagnostics }: XmlReading): XmlFile | undefined {
  const bytes = files.read(path, namedAt, diagnostics);
  if (!bytes) return undefined;
  const text = decode(bytes);
  if (text !== undefined) return parse({ path, text }, diagnostics);
  return diagnostics.error(
    "bad-xml",
    fileSpan(path),
    "this is not in the encoding that it declares",
    "save it as UTF-8",
  );
}

export function valueOf(tag: XmlTag | undefined, attribute: string): string | undefined {
  return tag?.attributes.get(attribute)?.text.trim();
}

/** An attribute's value as a name with a prefix, which the element or one around it declares. */
export function qualifiedNameIn(tag: XmlTag | undefined, attribute: string): XmlName | undefined {
  const written = valueOf(tag, attribute);
  if (written === undefined) return undefined;
  const colon = written.indexOf(":");
  const declaration = colon < 0 ? "xmlns" : `xmlns:${written.slice(0, colon)}`;
  let holder = tag;
  while (holder && !holder.attributes.has(declaration)) holder = holder.parent;
  return { namespace: valueOf(holder, declaration) ?? "", local: written.slice(colon + 1) };
}
