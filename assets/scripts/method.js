// The text of a page's method. Its libraries weigh more than all of Dash, so they wait until the charts are there.

epifan.onMount.push((page) => {
  const LULL = 3000; // milliseconds after the first result
  const { method } = page.config;
  let seen = false;
  const show = () => {
    const props = { children: method, mathjax: seen && method.includes("$") };
    dash_clientside.set_props("method-text", { children: { namespace: "dash_core_components", type: "Markdown", props } });
  };
  const sight = new IntersectionObserver((entries) => {
    if (!entries.some((entry) => entry.isIntersecting)) return;
    seen = true;
    sight.disconnect();
    show();
  });
  const begin = async () => {
    await page.charts.paint();
    sight.observe(page.root.querySelector(".method"));
    setTimeout(() => seen || show(), LULL);
  };
  page.root.addEventListener("epifan-shown", begin, { once: true });
});
