// The present arrangement as an SVG document: the whole tree as it is folded, and the heat map.

function toSvg(view, heat) {
  const picture = document.implementation.createDocument("http://www.w3.org/2000/svg", "svg");
  const svg = picture.documentElement;
  const add = (tag, attributes, text = "") => {
    const element = svg.appendChild(picture.createElementNS(svg.namespaceURI, tag));
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text.replaceAll("\n", " ");
  };
  const write = (x, y, text, more) => add("text", { x, y: y + 4, ...more }, text);
  const ruler = document.createElement("canvas").getContext("2d");
  ruler.font = "13px sans-serif";
  const widthOf = (text) => 1.1 * ruler.measureText(text).width;
  const ink = { stroke: "#222", "stroke-width": 1.2 };

  add("rect", { width: "100%", height: "100%", fill: "white" });
  const middles = new Map();
  let width = 0;
  for (const node of view.shown) {
    if (node.isRow) {
      middles.set(node, MARGIN + ROW * (node.row + 0.5));
      write(node.x - NODE / 2 + 4, middles.get(node), view.describe(node), { class: "leaf" });
      width = Math.max(width, node.x + widthOf(view.describe(node)));
      continue;
    }
    const [top, bottom] = [node.children[0], node.children.at(-1)].map((x) => middles.get(x));
    const [{ x }, y] = [node, (top + bottom) / 2];
    middles.set(node, y);
    const stems = node.children.map((child) => `M${x} ${middles.get(child)}H${child.x - NODE / 2}`);
    add("path", { d: `M${x} ${top}V${bottom}${stems.join("")}`, ...ink });
    const box = { x: x - NODE / 2, y: top - NODE / 2, width: NODE, height: bottom - top + NODE };
    if (node.kind === "Q") add("rect", { ...box, fill: "#d9e6f2", ...ink });
    else add("circle", { cx: x, cy: y, r: NODE / 2, fill: "white", ...ink });
    write(x, y, node.kind === "O" ? "↻" : node.kind, { "text-anchor": "middle", "font-size": 11 });
  }
  let height = 2 * MARGIN + ROW * view.rows.length;

  if (heat) {
    const [rows, columns] = [$("row-names").children, $("column-names").children];
    const widest = (names) => Math.max(0, ...Array.from(names, (x) => widthOf(x.textContent)));
    const [x, bottom] = [width + 2 * MARGIN + widest(rows), MARGIN + heat.size.height];
    add("image", { x, y: MARGIN, ...heat.size, href: $("cells").toDataURL() });
    const look = { "text-anchor": "end", "font-size": 11 };
    for (const { style, textContent } of rows) {
      write(x - 5, MARGIN + parseFloat(style.top), textContent, look);
    }
    for (const { style, textContent } of columns) {
      const transform = `translate(${x + parseFloat(style.left)} ${bottom + 5}) rotate(-90)`;
      write(0, 0, textContent, { ...look, transform });
    }
    width = x + heat.size.width;
    height = Math.max(height, bottom + widest(columns) + MARGIN);
  }
  const captions = ["left-out", "caption", "fit"].map((id) => $(id).textContent);
  for (const caption of [heat?.describeScale(), ...captions].filter(Boolean)) {
    write(MARGIN, height + 4, caption);
    width = Math.max(width, MARGIN + widthOf(caption));
    height += ROW;
  }
  const size = { width: Math.ceil(width + MARGIN), height: Math.ceil(height) };
  const font = { "font-family": "sans-serif", "font-size": 13 };
  for (const [name, value] of Object.entries({ ...size, ...font })) svg.setAttribute(name, value);
  return new XMLSerializer().serializeToString(svg);
}
