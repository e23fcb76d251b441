import type * as FastXml from "fast-xml-parser";
import { loadPackage } from "../../../core/files/load-code.js";
import { escapeXml } from "./escape-xml.js";

const { XMLBuilder } = loadPackage("fast-xml-parser") as typeof FastXml;

/** An element or a text, in the form that keeps the order of siblings. */
export type XmlNode = Readonly<Record<string, unknown>>;

type Attributes = Readonly<Record<string, string | number | undefined>>;

/** Attributes and children that are undefined are left out. */
export function node(name: string, attributes: Attributes, children: readonly (XmlNode | undefined)[] = []): XmlNode {
  const given = Object.entries(attributes).filter(([, value]) => value !== undefined);
  return {
    [name]: children.filter((child) => child !== undefined),
    ":@": Object.fromEntries(given.map(([key, value]) => [`@_${key}`, escapeXml(String(value))])),
  };
}

/** An element that holds prose, if there is any. */
export function textNode(name: string, text: string | undefined): XmlNode | undefined {
  return text === undefined ? undefined : node(name, {}, [{ "#text": text.split("\n").map(escapeXml).join("\n") }]);
}

export function writeXmlDocument(root: XmlNode): string {
  const builder = new XMLBuilder({
    preserveOrder: true,
    ignoreAttributes: false,
    format: true,
    suppressEmptyNode: true,
    suppressBooleanAttributes: false,
    // Its own escaping would leave tabs and line ends in attributes for parsers to change.
    processEntities: false,
    // The depth is the copybook's, which has its own limit.
    maxNestedTags: Infinity,
  });
  return `<?xml version="1.0" encoding="UTF-8"?>\n${builder.build([root]).trim()}\n`;
}
