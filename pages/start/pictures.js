// Each page's small picture is its own first chart, without axes or words.

epifan.scripts.start = async (root, { pictures }) => {
  const THIN = 0.75; // of the usual size of lines and dots
  for (const node of root.querySelectorAll("[data-picture]")) {
    const [view, chart, values] = pictures[node.dataset.picture];
    const options = { method: "POST", headers: { "Content-Type": "application/json" }, body: JSON.stringify({ values, before: {}, draft: true }) };
    const response = await fetch(`${epifan.root}_epifan/show/${view}`, options).catch(() => null);
    if (!response?.ok) continue; // the links work without it
    const { data, layout } = (await response.json()).display.charts[chart].figure;
    const shapes = data.filter(({ mode }) => mode !== "text").map((trace) => (trace.marker ? { ...trace, marker: { ...trace.marker, size: 3, line: null } } : trace));
    const preview = new epifan.Preview(node);
    const draw = () => preview.draw(shapes, { ...layout, width: node.clientWidth, height: node.clientHeight }, { l: 0, r: 0, t: 0, b: 0 }, THIN);
    addEventListener("epifan-theme", draw);
    draw();
  }
};
