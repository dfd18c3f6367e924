// Light or dark: the visitor's own choice, or else the system's.
window.epifan = window.epifan || {};

epifan.theme = (() => {
  const system = matchMedia("(prefers-color-scheme: dark)");
  let chosen = null;
  try {
    chosen = localStorage.getItem("epifan-theme");
  } catch {
    // Storage can be blocked; the choice then lasts as long as the page.
  }

  const isDark = () => (chosen ? chosen === "dark" : system.matches);

  function apply() {
    document.documentElement.dataset.theme = isDark() ? "dark" : "light";
    dispatchEvent(new Event("epifan-theme"));
  }

  function toggle() {
    chosen = isDark() ? "light" : "dark";
    apply();
    try {
      localStorage.setItem("epifan-theme", chosen);
    } catch {
      // As above.
    }
  }

  system.addEventListener("change", apply);
  apply();
  return { toggle };
})();
