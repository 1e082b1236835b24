// Small helpers for drawing beside Plot. Text goes in as text, never as markup.

export const fontSize = 12;
export const fontFamily = '"Source Sans 3", system-ui, sans-serif';

export function element<K extends keyof SVGElementTagNameMap>(name: K, attributes: Record<string, string | number>, text = ""): SVGElementTagNameMap[K] {
  const made = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [attribute, value] of Object.entries(attributes)) {
    made.setAttribute(attribute, String(value));
  }
  made.textContent = text;
  return made;
}

const pen = document.createElement("canvas").getContext("2d");

export function textWidth(text: string): number {
  if (!pen) {
    return 0.55 * fontSize * text.length;
  }
  pen.font = `${fontSize}px ${fontFamily}`;
  return pen.measureText(text).width;
}

/** Shortens text to fit a width. */
export function fitted(text: string, width: number): string {
  const full = textWidth(text);
  return full <= width ? text : `${text.slice(0, Math.max(1, Math.floor((text.length * width) / full) - 2))}…`;
}
