"use strict";

const root = document.documentElement;
const search = document.getElementById("search");
const all = (selector, within = document) => [...within.querySelectorAll(selector)];
const searchWords = () => search.value.toLowerCase().split(/\s+/).filter(Boolean);

root.classList.add("has-script");

document.getElementById("theme").addEventListener("click", () => {
  const preferred = matchMedia("(prefers-color-scheme: dark)").matches ? "dark" : "light";
  root.dataset.theme = (root.dataset.theme ?? preferred) === "dark" ? "light" : "dark";
});

/** Calls `action` when `key` is pressed alone, and not as typing. */
function onKey(key, action) {
  document.addEventListener("keydown", (event) => {
    const isTyping = event.target === search || event.target.matches("select");
    if (event.key !== key || isTyping || event.ctrlKey || event.metaKey || event.altKey) return;
    event.preventDefault();
    action();
  });
}

onKey("/", () => search.focus());
