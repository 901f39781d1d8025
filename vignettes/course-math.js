// Turns the LaTeX that the lectures use into MathML, which browsers typeset themselves. A full
// typesetter would add 0.3 MB to each page. A formula with any other command is left as LaTeX.
const letters = {
  beta: "β", varepsilon: "ε", theta: "θ", lambda: "λ", mu: "μ", nu: "ν", pi: "π", sigma: "σ",
  Gamma: "Γ", Theta: "Θ", Sigma: "Σ", infty: "∞", top: "⊤", dots: "…", ldots: "…", "|": "|",
};
const operators = {
  le: "≤", ge: "≥", approx: "≈", propto: "∝", in: "∈", mid: "∣", iff: "⟺", longrightarrow: "⟶",
  times: "×", cdot: "⋅", pm: "±", sum: "∑", int: "∫", lceil: "⌈", rceil: "⌉", "{": "{", "}": "}",
  "-": "−", "'": "′", hat: "ˆ", tilde: "˜",
};
const functions = ["log", "sin", "cos", "tan", "arctan", "min", "sup"];
const spaces = { ",": 0.17, ";": 0.28, quad: 1, qquad: 2 };
const tag = (name, content, attributes = "") => `<${name} ${attributes}>${content}</${name}>`;
const space = (em) => tag("mspace", "", `width="${em}em"`);
const fenced = (open, body, close) => tag("mrow", tag("mo", open) + body + tag("mo", close));

function mathml(latex) {
  const tokens = latex.match(
    /\\(text|operatorname|begin|end)\{.*?\}|\\\\(\[.*?\])?|\\[a-z]+|\\.|\d+(\.\d+)?|\S/gi
  );
  const take = () => tokens.shift().replace("\\", "");
  const skip = (token) => tokens[0] === token && tokens.shift();
  const glyph = (name) => operators[name] ?? name.replace("<", "&lt;");
  const operator = (name) => tag("mo", glyph(name), 'stretchy="false"');

  function row() {
    let items = "";
    let previous = "(";
    while (tokens.length && !/^(}|&|\\\\|\\right$|\\end|\\bigr)/i.test(tokens[0])) {
      const token = tokens[0];
      const named = functions.includes(token.slice(1)) || token.startsWith("\\operatorname");
      if (named && /^\w|\)/.test(previous)) items += space(0.17);
      const sign = token === "-" && /^([(=,]|\\(le|ge|q?quad)$)/.test(previous);
      items += sign ? tag("mi", glyph(take())) : scripted();
      if (named && !/^(\(|\\big)/i.test(tokens[0])) items += space(0.17);
      previous = token;
    }
    return tag("mrow", items);
  }

  function scripted() {
    const limits = /^\\(sum|sup|underbrace)$/.test(tokens[0]);
    const base = atom();
    const below = skip("_") ? atom() : "";
    const above = skip("^") ? atom() : "";
    const [under, over] = limits ? ["under", "over"] : ["sub", "sup"];
    return below || above ? tag(`m${below && under}${above && over}`, base + below + above) : base;
  }

  function table(kind) {
    let rows = "";
    do {
      let cells = "";
      do cells += tag("mtd", row()); while (skip("&"));
      rows += tag("mtr", cells);
    } while (!take().startsWith("end"));
    const body = tag("mtable", rows, `class="${kind}"`);
    return kind === "cases" ? fenced("{", body, "") : body;
  }

  function atom() {
    if (skip("{")) return [row(), take()][0];
    const command = tokens[0].startsWith("\\");
    const [name, text] = take().split(/\{(.*)\}/);
    switch (name) {
      case "text": case "operatorname": return tag("mtext", text.replaceAll(" ", "&nbsp;"));
      case "begin": return table(text);
      case "frac": return tag("mfrac", atom() + atom());
      case "dfrac": return tag("mfrac", atom() + atom(), 'displaystyle="true"');
      case "tfrac": return tag("mfrac", atom() + atom(), 'displaystyle="false"');
      case "binom": return fenced("(", tag("mfrac", atom() + atom(), 'linethickness="0"'), ")");
      case "sqrt": return tag("msqrt", atom());
      case "hat": case "tilde": return tag("mover", atom() + operator(name), 'accent="true"');
      case "underbrace": return tag("munder", atom() + tag("mo", "⏟"));
      case "left": case "bigl": case "Bigl":
        return fenced(glyph(take()), row(), take() && glyph(take()));
    }
    if (command && name in spaces) return space(spaces[name]);
    if (functions.includes(name)) return tag("mi", name);
    if (/^\d/.test(name)) return tag("mn", name);
    if (name in letters || /^[a-z/.!]$/i.test(name)) {
      return tag("mi", letters[name] ?? name, /^[A-Z]./.test(name) ? 'mathvariant="normal"' : "");
    }
    if (command && !(name in operators)) throw new Error(`Unknown command \\${name}`);
    return operator(name);
  }

  const result = row();
  if (tokens.length) throw new Error(`Unexpected ${tokens[0]}`);
  return result;
}

// A formula keeps its punctuation on its own line.
function typeset(source) {
  const [, latex, punctuation] = source.match(/^..(.+)(?:\$\$|\\\))(.?)$/s);
  const formula = document.createElement("span");
  formula.className = "formula";
  try {
    const display = source.startsWith("$$") ? "block" : "inline";
    formula.innerHTML = tag("math", mathml(latex), `display="${display}"`) + punctuation;
  } catch (error) {
    console.error(error);
    return source;
  }
  return formula;
}

document.addEventListener("DOMContentLoaded", () => {
  if (!window.MathMLElement) return;
  const texts = [];
  const walker = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  while (walker.nextNode()) {
    const text = walker.currentNode;
    if (!text.parentElement.closest("code, script, style")) texts.push(text);
  }
  for (const text of texts) {
    // Prose and formulas alternate.
    const parts = text.data.split(/(\$\$.+?\$\$|\\\(.+?\\\)[.,:;?]?)/s);
    text.replaceWith(...parts.map((part, i) => (i % 2 ? typeset(part) : part)));
  }
});
