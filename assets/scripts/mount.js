// Where Dash hands over: each page that it has laid out, and the header.

(() => {
  // Dash may call before the layout is in the document.
  function once(selector, then) {
    const node = document.querySelector(selector);
    if (node) then(node);
    else requestAnimationFrame(() => once(selector, then));
    return dash_clientside.no_update;
  }

  const mount = (config) =>
    once(config.script ? "main" : `.page.${config.view}:has(.method)`, (root) => {
      epifan.page?.life.abort();
      if (config.script) epifan.scripts[config.script](root, config);
      else epifan.page = new epifan.Page(root, config);
    });

  const markPage = () =>
    once(".top", (header) => {
      const home = header.querySelector(".brand").pathname;
      const path = location.pathname === home ? `${home}spread` : location.pathname.replace(/\/$/, "");
      for (const link of header.querySelectorAll("nav a")) link.ariaCurrent = link.pathname === path ? "page" : null;
    });

  window.dash_clientside = Object.assign(window.dash_clientside ?? {}, { epifan: { mount, markPage } });
})();
