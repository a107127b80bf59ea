// A transcript's long sentences wrap, unless it has a table, whose columns must stay in line.
for (const block of document.querySelectorAll("code.language-console")) {
  block.classList.toggle("wrapped", !/^[^$\n].*\S {2,}\S/m.test(block.textContent));
}
