// Draws each policy's mean against the step, and the network's band, in an <svg>.
(() => {
  "use strict";
  const MARGIN = { left: 54, right: 10, top: 8, bottom: 36 };

  function shape(tag, attributes, text = "") {
    const element = document.createElementNS("http://www.w3.org/2000/svg", tag);
    for (const [name, value] of Object.entries(attributes)) element.setAttribute(name, value);
    element.textContent = text;
    return element;
  }

  // Round numbers that enclose low and high, about five gaps apart.
  function ticks(low, high) {
    const rough = (high - low) / 5;
    const decade = 10 ** Math.floor(Math.log10(rough));
    const gap = decade * [1, 2, 5, 10].find((multiple) => multiple * decade >= rough);
    const [first, last] = [Math.floor(low / gap), Math.ceil(high / gap)];
    return Array.from({ length: last - first + 1 }, (_, i) => (first + i) * gap);
  }

  // `bands` maps each policy's name to its {mean, low, high} at the steps from `first` on.
  function chart(svg, bands, first) {
    const { width, height } = svg.getBoundingClientRect();
    const { network } = bands;
    const last = first + network.length - 1;
    const shown = [
      ...network.flatMap(({ low, high }) => [low, high]),
      ...Object.values(bands).flatMap((band) => band.map(({ mean }) => mean)),
    ];
    const levels = ticks(Math.min(0, ...shown), Math.max(...shown));
    const [left, right] = [MARGIN.left, width - MARGIN.right];
    const [top, bottom] = [MARGIN.top, height - MARGIN.bottom];
    // Both charts start at step 0, so that their steps line up.
    const x = (step) => left + ((right - left) * step) / last;
    const scale = (bottom - top) / (levels.at(-1) - levels[0]);
    const y = (value) => bottom - scale * (value - levels[0]);
    const points = (band, part) => band.map((at, i) => `${x(first + i)},${y(at[part])}`);

    const parts = levels.flatMap((level) => [
      shape("path", { class: level ? "rule" : "zero", d: `M${left},${y(level)}H${right}` }),
      shape("text", { class: "level", x: left - 6, y: y(level) + 4 }, level.toLocaleString("en")),
    ]);
    for (let step = 0; step <= last; step += last > 12 ? 5 : 1) {
      if (step >= first) parts.push(shape("text", { x: x(step), y: bottom + 16 }, step));
    }
    parts.push(shape("text", { x: (left + right) / 2, y: height - 4 }, "step"));
    const outline = [...points(network, "low"), ...points(network, "high").reverse()];
    parts.push(shape("polygon", { class: "network", points: outline.join(" ") }));
    for (const [name, band] of Object.entries(bands).reverse()) {
      parts.push(shape("polyline", { class: name, points: points(band, "mean").join(" ") }));
    }
    for (const [i, { mean }] of network.entries()) {
      parts.push(shape("circle", { class: "network", cx: x(first + i), cy: y(mean), r: 3 }));
    }
    svg.replaceChildren(...parts);
  }

  Object.assign(window.explorer, { chart });
})();
