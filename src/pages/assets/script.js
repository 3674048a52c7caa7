// Conveniences only: every page works without this.
"use strict";

for (const list of document.querySelectorAll(".filter select")) {
  list.addEventListener("change", () => list.form.requestSubmit());
}

const editor = document.querySelector(".editor textarea");
editor?.addEventListener("keydown", (event) => {
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) {
    event.preventDefault();
    editor.form.requestSubmit();
  }
});

// A query in the address can be bookmarked, but servers and proxies refuse long addresses.
editor?.form.addEventListener("submit", () => {
  editor.form.method = encodeURIComponent(editor.value).length > 6000 ? "post" : "get";
});

const fault = document.querySelector("mark[data-start]");
if (editor && fault) {
  editor.focus();
  editor.setSelectionRange(Number(fault.dataset.start), Number(fault.dataset.end));
}
