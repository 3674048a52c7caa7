// Completes prefixes, classes and properties in the query editor, from the terms of this store.
"use strict";

(() => {
  const MOST_OFFERS = 10;
  // Comments, strings and IRIs, closed or not. Nothing inside them is a name.
  const OPAQUE = /#.*|"""[^]*?(?:"""|$)|'''[^]*?(?:'''|$)|"(?:\\.|[^"\\\n])*"?|'(?:\\.|[^'\\\n])*'?|<[^\s<>"]+>?/g;
  const NAME_BEFORE = /[?$@]?(?:[\p{L}_][\p{L}\p{N}_-]*)?(?::(?:[\p{L}\p{N}_][\p{L}\p{N}_.-]*)?)?$/u;
  const NAME_AFTER = /^(?:[\p{L}\p{N}_.:-]*[\p{L}\p{N}_:])?/u;
  const PLAIN_NAME = /^[\p{L}_](?:[\p{L}\p{N}_.-]*[\p{L}\p{N}_-])?$/u;

  const editor = document.querySelector(".editor textarea");
  if (!editor) return;
  const list = element("ul", "completions");
  const status = element("span", "spoken");
  Object.assign(list, { id: "completions", hidden: true });
  list.setAttribute("role", "listbox");
  list.setAttribute("aria-label", "Completions");
  status.setAttribute("role", "status");
  editor.setAttribute("aria-autocomplete", "list");
  editor.setAttribute("aria-controls", list.id);
  editor.after(list, status);
  editor.form.querySelector(".shortcut").append(" runs, Ctrl+Space completes");

  let loading, offers = [], chosen = -1, word, round = 0, isInserting = false;

  function element(name, className, textContent = "") {
    return Object.assign(document.createElement(name), { className, textContent });
  }

  // The terms are asked for once, and again after a failure.
  function terms() {
    loading ??= fetch(editor.form.dataset.terms)
      .then((response) => (response.ok ? response.json() : Promise.reject()))
      .catch(() => {
        loading = undefined;
      });
    return loading;
  }

  // The name at the caret, or nothing where no term can stand.
  function wordAtCaret() {
    const caret = editor.selectionStart;
    const before = editor.value.slice(0, caret);
    const last = [...before.matchAll(OPAQUE)].at(-1);
    if (caret !== editor.selectionEnd || (last && last.index + last[0].length === caret)) return;
    const typed = before.slice(-200).match(NAME_BEFORE)[0];
    const start = caret - typed.length;
    const earlier = before.slice(Math.max(0, start - 200), start);
    if (/^[?$@]/.test(typed) || /\bprefix\s+$/i.test(earlier)) return;
    const end = caret + (typed ? editor.value.slice(caret).match(NAME_AFTER)[0].length : 0);
    return { typed, start, end, wantsClass: /(?:[\s;[]a|rdf:type)\s+$/.test(earlier) };
  }

  // The query's own declarations win over the store's.
  function prefixesOf(store) {
    const own = [...editor.value.replace(/^\s*#.*/gm, "").matchAll(/\bprefix\s+([^\s:]*):\s*<([^>\s]*)>/gi)];
    return new Map([...store.prefixes, ...own.map(([, prefix, iri]) => [prefix, iri])]);
  }

  function spelt(iri, prefixes) {
    for (const [prefix, namespace] of prefixes) {
      const local = iri.slice(namespace.length);
      if (iri.startsWith(namespace) && PLAIN_NAME.test(local)) return `${prefix}:${local}`;
    }
    return `<${iri}>`;
  }

  // Names that start with the typed text come first, then those that have it. Each group keeps the
  // store's order.
  function offersFor({ typed, wantsClass }, store, isAsked) {
    const colon = typed.indexOf(":");
    const wanted = typed.slice(colon + 1).toLowerCase();
    let prefixes = [...prefixesOf(store)];
    const found = [];
    if (colon >= 0) {
      prefixes = prefixes.filter(([prefix]) => prefix === typed.slice(0, colon));
    } else if (isAsked || typed.length > 1) {
      const fitting = prefixes.filter(([prefix]) => prefix.toLowerCase().startsWith(wanted));
      found.push(...fitting.map(([prefix, iri]) => ({ text: `${prefix}:`, note: "prefix", title: iri, rank: 0 })));
    }
    // A bare word may be a keyword, so terms are offered for it only on request.
    const kinds = colon < 0 && !isAsked ? [] : [["property", store.properties], ["class", store.classes]];
    for (const [kind, all] of kinds.slice(wantsClass ? 1 : 0)) {
      for (const [iri, uses, title] of all) {
        const text = spelt(iri, prefixes);
        const isPrefixed = !text.startsWith("<");
        const local = isPrefixed ? text.slice(text.indexOf(":") + 1) : iri.split(/[#/]/).at(-1);
        const at = local.toLowerCase().indexOf(wanted);
        if (at < 0 || (colon >= 0 && !isPrefixed)) continue;
        const note = uses > 0 ? `${kind}, ${uses.toLocaleString("en")}` : "supertype";
        found.push({ text, note, title, rank: local.toLowerCase() === wanted ? 1 : at === 0 ? 2 : 3 });
      }
    }
    const best = found.sort((a, b) => a.rank - b.rank).slice(0, MOST_OFFERS);
    return best.length === 1 && best[0].text === typed ? [] : best;
  }

  async function open(isAsked) {
    const own = ++round;
    const store = await terms();
    if (own !== round) return;
    word = store && wordAtCaret();
    offers = word ? offersFor(word, store, isAsked) : [];
    list.replaceChildren(...offers.map(option));
    list.hidden = offers.length === 0;
    status.textContent = list.hidden ? "" : `${offers.length} completions. Arrow keys choose, and Tab takes one.`;
    choose(-1);
    if (!list.hidden) place();
  }

  function option({ text, note, title }, index) {
    const item = Object.assign(element("li", ""), { id: `completion-${index}`, title });
    item.setAttribute("role", "option");
    item.append(element("code", "", text), element("span", "aside", note));
    item.addEventListener("click", () => take(index));
    return item;
  }

  // The editor has one font and does not wrap, so a line's width gives the place of the word.
  function place() {
    const style = getComputedStyle(editor);
    const lines = editor.value.slice(0, word.start).split("\n");
    const ruler = document.createElement("canvas").getContext("2d");
    ruler.font = `${style.fontSize} ${style.fontFamily}`;
    const left = ruler.measureText(lines.at(-1).replaceAll("\t", "  ")).width - editor.scrollLeft;
    const top = parseFloat(style.paddingTop) + lines.length * parseFloat(style.lineHeight) - editor.scrollTop;
    list.style.left = `${Math.max(0, Math.min(left, editor.offsetWidth - list.offsetWidth))}px`;
    list.style.top = `${editor.offsetTop + top + 2}px`;
  }

  function choose(index) {
    chosen = index;
    [...list.children].forEach((item, at) => item.setAttribute("aria-selected", at === index));
    if (index < 0) editor.removeAttribute("aria-activedescendant");
    else editor.setAttribute("aria-activedescendant", list.children[index].id);
  }

  function close() {
    round++;
    list.hidden = true;
    status.textContent = "";
    choose(-1);
  }

  function take(index) {
    const { text } = offers[index];
    close();
    editor.setSelectionRange(word.start, word.end);
    isInserting = true;
    // Only this command lets the user undo the insertion.
    if (!document.execCommand("insertText", false, text)) editor.setRangeText(text, word.start, word.end, "end");
    isInserting = false;
    if (text.endsWith(":")) open(false);
  }

  // Returns whether the key was for the list. Enter stays a line break until an offer is chosen.
  function press({ key, ctrlKey, metaKey, shiftKey }) {
    if (key === " " && ctrlKey) open(true);
    else if (list.hidden || ctrlKey || metaKey || shiftKey) return false;
    else if (key === "ArrowDown") choose((chosen + 1) % offers.length);
    else if (key === "ArrowUp") choose((chosen < 1 ? offers.length : chosen) - 1);
    else if (key === "Tab" || (key === "Enter" && chosen >= 0)) take(Math.max(chosen, 0));
    else if (key === "Escape") close();
    else return false;
    return true;
  }

  editor.addEventListener("keydown", (event) => {
    if (event.isComposing) return;
    if (press(event)) event.preventDefault();
    else if (/^(Arrow|Page|Home|End|Escape)/.test(event.key)) close();
  });
  editor.addEventListener("input", () => isInserting || open(false));
  editor.addEventListener("focus", terms);
  editor.addEventListener("scroll", () => list.hidden || place());
  for (const name of ["blur", "pointerdown"]) editor.addEventListener(name, close);
  // A click on the list must not take the focus from the editor.
  list.addEventListener("mousedown", (event) => event.preventDefault());
})();
