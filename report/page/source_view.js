"use strict";
// Source text as DOM nodes. Nothing from a run is ever parsed as markup.

/** @type {(tag: string, properties?: object, ...children: (Node|string)[]) => HTMLElement} */
function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  for (const child of children) node.append(child);
  return node;
}

const keywords = "auto|bool|break|case|class|const|constexpr|continue|do|double|else|enum|false|" +
  "float|for|if|int|long|namespace|return|static|struct|switch|template|true|using|void|while";
const tokens = new RegExp(
  String.raw`(//.*|/\*[^]*?\*/)|("(?:\\.|[^"\\\n])*"|\b\d[\w.']*)|\b(${keywords})\b`, "g");

/** @type {(source: string) => HTMLElement} */
function highlighted(source) {
  const view = element("pre");
  let end = 0;
  for (const match of source.matchAll(tokens)) {
    const className = match[1] ? "comment" : match[2] ? "literal" : "keyword";
    view.append(source.slice(end, match.index), element("span", { className }, match[0]));
    end = match.index + match[0].length;
  }
  view.append(source.slice(end));
  return view;
}

/**
 * The lines removed and added, by a longest common subsequence.
 * @type {(before: string, after: string) => HTMLElement}
 */
function difference(before, after) {
  const a = before.split("\n"), b = after.split("\n");
  const common = Array.from({ length: a.length + 1 }, () => new Uint16Array(b.length + 1));
  for (let i = a.length - 1; i >= 0; i--)
    for (let j = b.length - 1; j >= 0; j--)
      common[i][j] = a[i] === b[j] ? common[i + 1][j + 1] + 1
        : Math.max(common[i + 1][j], common[i][j + 1]);
  const view = element("pre");
  const line = (className, text) => view.append(element("div", { className }, text));
  for (let i = 0, j = 0; i < a.length || j < b.length;) {
    if (a[i] === b[j]) { line("", "  " + a[i]); i++; j++; }
    else if (j === b.length || (i < a.length && common[i + 1][j] >= common[i][j + 1]))
      line("removed", "- " + a[i++]);
    else line("added", "+ " + b[j++]);
  }
  return view;
}
