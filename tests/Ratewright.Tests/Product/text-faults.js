// Lists the chart labels that run together or leave their chart, and the words that are broken across lines.
() => {
  const leastGap = 1;
  const overhang = 3;

  // On the screen. A label's box is taller than its letters, by the space between lines.
  function cornersOf(label) {
    const { x, y, width, height } = label.getBBox();
    const [top, bottom] = [y + 0.1 * height, y + 0.9 * height];
    const corners = [[x, top], [x + width, top], [x + width, bottom], [x, bottom]];
    return corners.map(corner => new DOMPoint(...corner).matrixTransform(label.getScreenCTM()));
  }

  // Two rectangles are apart if there is a gap between them along a side of either.
  function hasGapAlongSide(own, other) {
    return [own[1], own[3]].some(end => {
      const [dx, dy] = [end.x - own[0].x, end.y - own[0].y];
      const along = point => (point.x * dx + point.y * dy) / Math.hypot(dx, dy);
      const [first, second] = [own.map(along), other.map(along)];
      const gap = Math.max(Math.min(...second) - Math.max(...first), Math.min(...first) - Math.max(...second));
      return gap > leastGap;
    });
  }

  function* labelFaults(chart) {
    const { left, right, top, bottom } = chart.getBoundingClientRect();
    const isOutside = ({ x, y }) => Math.max(left - x, x - right, top - y, y - bottom) > overhang;
    const labels = [...chart.querySelectorAll("text")]
      .filter(label => label.textContent)
      .map(label => ({ text: label.textContent, corners: cornersOf(label) }));
    for (const [place, label] of labels.entries()) {
      if (label.corners.some(isOutside)) yield `${chart.ariaLabel}: '${label.text}' leaves the chart`;
      for (const other of labels.slice(0, place))
        if (!hasGapAlongSide(label.corners, other.corners) && !hasGapAlongSide(other.corners, label.corners))
          yield `${chart.ariaLabel}: '${other.text}' runs into '${label.text}'`;
    }
  }

  // A broken word has parts of different widths, where a repeated table heading has equal ones.
  function* brokenWords() {
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    for (let text = texts.nextNode(); text; text = texts.nextNode()) {
      if (text.parentElement.closest("svg, pre, .hashes td:last-child")) continue;
      for (const word of text.data.matchAll(/[\p{L}\d]{2,}/gu)) {
        const range = new Range();
        range.setStart(text, word.index);
        range.setEnd(text, word.index + word[0].length);
        const widths = new Set([...range.getClientRects()].map(part => Math.round(part.width)));
        if (widths.size > 1) yield `'${word[0]}' is broken`;
      }
    }
  }

  const charts = [...document.querySelectorAll("svg")];
  return [...charts.flatMap(chart => [...labelFaults(chart)]), ...brokenWords()];
}
