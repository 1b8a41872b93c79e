// What does not fit on the page as it now stands: a list of sentences, empty if all is well.
async () => {
  const all = (selector, within = document) => [...within.querySelectorAll(selector)];
  const isShown = (element) => element.checkVisibility({ visibilityProperty: true });
  const shown = (selector, within) => all(selector, within).filter(isShown);
  const nameOf = (element) => (element.ariaLabel || element.textContent || element.name || element.className).slice(0, 40);
  const found = [];

  if (document.documentElement.scrollWidth > innerWidth) found.push("the page scrolls sideways");
  if (all(".side, .brief").some((panel) => panel.scrollWidth > panel.clientWidth + 1)) found.push("the controls scroll sideways");
  if (document.querySelector(".top").offsetHeight > 56) found.push("the header has two rows");

  /** A box of text is taller than its letters. */
  const inked = ({ left, right, top, bottom, height }) => ({ left, right, top: top + 0.2 * height, bottom: bottom - 0.2 * height });
  const overlap = (one, other) => one.left < other.right - 1 && other.left < one.right - 1 && one.top < other.bottom && other.top < one.bottom;
  const findOverprints = (where, texts) =>
    texts.forEach((one, i) => {
      for (const other of texts.slice(0, i)) {
        if (overlap(one.box, other.box)) found.push(`${where}: "${one.words}" overprints "${other.words}"`);
      }
    });

  for (const card of shown(".plot")) {
    const where = card.dataset.plot;
    if (card.dataset.state !== "ready") found.push(`${where} is ${card.dataset.state}`);
    if (card.querySelector(".summary").offsetHeight < 10) found.push(`${where} has no summary`);
    const picture = shown(".stage", card)[0] ?? card.querySelector(".nsewdrag");
    const { width, height } = picture.getBoundingClientRect();
    // Between its axes, that is. A phone has no more to give.
    if (width < Math.min(200, 0.42 * innerWidth) || height < 170) found.push(`${where} is squeezed to ${width} × ${height}`);

    const frame = card.querySelector(".canvas").getBoundingClientRect();
    const texts = shown("svg text", card)
      .filter((text) => text.textContent.trim())
      .map((text) => {
        const box = text.getBoundingClientRect();
        const { left, right, top, bottom, width } = box;
        const isUpright = /rotate\(-?90/.test(text.getAttribute("transform"));
        return { words: text.textContent, box: isUpright ? { left: left + 0.2 * width, right: right - 0.2 * width, top, bottom } : inked(box) };
      });
    findOverprints(where, texts);
    for (const { words, box } of texts) {
      const beyond = Math.max(frame.left - box.left, box.right - frame.right, frame.top - box.top, box.bottom - frame.bottom);
      if (beyond > 1) found.push(`${where}: "${words}" is cut off`);
    }
  }

  // The words of the page, line by line. A panel that scrolls by itself is a page of its own.
  const panels = Map.groupBy(shown("body *:not(svg *, math *, .unseen, .working, .tools *)"), (element) => element.closest(".side, .brief, .pair > .plot"));
  for (const elements of panels.values()) {
    const lines = elements.flatMap((element) => [...element.childNodes]).flatMap((node) => {
      if (node.nodeType !== Node.TEXT_NODE || node.parentElement.matches("details:not([open])")) return [];
      const range = new Range();
      range.selectNode(node);
      return [...range.getClientRects()].map((box) => ({ words: node.data.slice(0, 30), box: inked(box) }));
    });
    findOverprints("the page", lines);
  }

  const topmostAt = (control) => {
    const { left, top, width, height } = control.getClientRects()[0];
    return document.elementFromPoint(left + width / 2, top + height / 2) ?? document.body;
  };
  // On a touch screen only a slider's knob takes a finger, and the rest lets it through.
  const isReached = (control) => control.contains(topmostAt(control)) || (control.type === "range" && topmostAt(control).contains(control));
  for (const control of shown("a, button:not(.marker), input, summary")) {
    control.scrollIntoView({ block: "nearest" });
    if (!isReached(control)) await new Promise(requestAnimationFrame); // for scripts that follow a scroll
    if (!isReached(control)) found.push(`"${nameOf(control)}" is covered by "${nameOf(topmostAt(control))}"`);
    if (control.matches("button") && control.scrollWidth > control.clientWidth + 1) found.push(`"${nameOf(control)}" spills out of its button`);
  }
  for (const panel of [document.documentElement, ...all(".side, .brief")]) panel.scrollTo(0, 0);
  await new Promise(requestAnimationFrame);
  return found;
}
