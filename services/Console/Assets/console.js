// Every page is rendered on the server. This keeps the chosen files between steps, and a study's progress current.
"use strict";

const POLL_MILLISECONDS = 1000;

const byId = (id) => document.getElementById(id);

async function pageOf(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// A page that answers a form takes an address that is safe to load again.
function settleAddress() {
  const address = document.body.dataset.address;
  if (address) history.replaceState(null, "", address);
}

async function followProgress() {
  const live = byId("live");
  try {
    const response = await fetch(live.dataset.source);
    const fresh = (await pageOf(response)).getElementById("live");
    if (fresh) live.replaceWith(fresh);
    else if (response.status < 500) return location.reload();
  } catch {
    // The study goes on while the console is away, so keep asking.
  }
  setTimeout(followProgress, POLL_MILLISECONDS);
}

// Posts one step of the study's form. Loading a whole page would make the browser forget the files.
function post(form, step, { withFiles }) {
  const body = new FormData(form);
  body.set("step", step);
  if (!withFiles) form.querySelectorAll("input[type=file]").forEach((input) => body.delete(input.name));
  return fetch(form.action, { method: "POST", body });
}

async function showAnswer(response) {
  if (response.redirected) return location.assign(response.url);
  const page = await pageOf(response);
  const answer = page.getElementById("answer");
  if (!answer) {
    const signIn = "Sign in again in another tab, and then repeat this step.";
    throw new Error(response.status === 401 ? signIn : (page.querySelector(".error") ?? page.body).textContent);
  }
  byId("answer").replaceWith(answer);
  watchEditor();
  answer.focus();
  answer.scrollIntoView();
}

async function submitStudy(event) {
  event.preventDefault();
  const form = event.target;
  const step = event.submitter.value;
  const text = form.elements.text;
  const isEdited = text && text.value !== text.defaultValue;
  if (step === "draft" && isEdited && !confirm("Replace your changes with a new draft?")) return;

  const status = byId("status");
  const buttons = form.querySelectorAll("button");
  buttons.forEach((button) => (button.disabled = true));
  status.className = "note";
  status.textContent = step === "draft" ? "Reading the files…" : "Sending the files…";
  try {
    const checked = step === "run" ? await post(form, "check", { withFiles: false }) : null;
    await showAnswer(checked && !checked.ok ? checked : await post(form, step, { withFiles: true }));
    status.textContent = "";
  } catch (error) {
    const unsent = "The form could not be sent. If a file has changed since you chose it, choose it again.";
    status.className = "error";
    status.textContent = error instanceof TypeError ? unsent : error.message;
  } finally {
    buttons.forEach((button) => (button.disabled = false));
  }
}

// Keeps one item of the list behind each line of the text, so that marks move with their lines.
function realign(marks, before, after) {
  const shared = Math.min(before.length, after.length);
  let same = 0;
  while (same < shared && before[same] === after[same]) same++;
  let sameAtEnd = 0;
  while (sameAtEnd < shared - same && before.at(-1 - sameAtEnd) === after.at(-1 - sameAtEnd)) sameAtEnd++;

  const place = shared - sameAtEnd;
  for (let count = before.length; count > after.length; count--) marks.children[place].remove();
  for (let count = before.length; count < after.length; count++)
    marks.insertBefore(document.createElement("li"), marks.children[place] ?? null);
}

function watchEditor() {
  const text = document.querySelector(".editor textarea");
  if (!text) return;
  const marks = document.querySelector(".editor ol");
  let lines = text.value.split("\n");
  text.addEventListener("input", () => {
    const edited = text.value.split("\n");
    realign(marks, lines, edited);
    lines = edited;
    text.rows = lines.length;
    text.scrollTop = 0;
  });

  // A remark's link puts the cursor at the end of its line.
  for (const link of document.querySelectorAll(".remarks a")) {
    link.addEventListener("click", (event) => {
      event.preventDefault();
      const mark = byId(link.hash.slice(1));
      if (!mark) return;
      const end = lines.slice(0, [...marks.children].indexOf(mark) + 1).join("\n").length;
      text.focus({ preventScroll: true });
      text.setSelectionRange(end, end);
      mark.scrollIntoView();
    });
  }
}

settleAddress();
watchEditor();
byId("study-form")?.addEventListener("submit", submitStudy);
if (byId("live")) setTimeout(followProgress, POLL_MILLISECONDS);
