// Every page is rendered on the server. This keeps the chosen files between steps, and a study's progress current.
"use strict";

const POLL_MILLISECONDS = 1000;

const BUSY_WORDS = { draft: "Reading the files…", files: "Reading the files…", run: "Sending the files…", save: "Saving…" };

const byId = (id) => document.getElementById(id);

// The form that is posted step by step, if the page has one.
const form = document.querySelector("form.stepped");

// Steps are posted one at a time, each with the page as the one before has left it.
let steps = Promise.resolve();

// The fields that were typed in since the last step was posted, by id.
const typedSince = new Map();

async function pageOf(response) {
  return new DOMParser().parseFromString(await response.text(), "text/html");
}

// A page that answers a form takes an address that is safe to load again.
function settleAddress() {
  const address = document.body.dataset.address;
  if (address) history.replaceState(null, "", address + location.hash);
}

async function followProgress() {
  let isReached = false;
  try {
    const response = await fetch(byId("live").dataset.source);
    const fresh = (await pageOf(response)).getElementById("live");
    if (fresh) byId("live").replaceWith(fresh);
    else if (response.status < 500) return location.reload();
    isReached = Boolean(fresh);
  } catch {
    // The study may go on while the console is away, so keep asking.
  }
  byId("unreachable").hidden = isReached;
  byId("state").hidden = !isReached;
  byId("live").hidden = !isReached;
  setTimeout(followProgress, POLL_MILLISECONDS);
}

const isEdited = () => Boolean(form?.elements.edited?.value);

function markEdited(event) {
  if (!byId("answer").contains(event.target) || !form.elements.edited) return;
  form.elements.edited.value = "yes";
  if (event.target.id) typedSince.set(event.target.id, event.target.value);
}

// Loading a whole page would make the browser forget the files.
function post(step, { withFiles }) {
  const body = new FormData(form);
  body.set("step", step);
  if (!withFiles) form.querySelectorAll("input[type=file]").forEach((input) => body.delete(input.name));
  typedSince.clear();
  return fetch(form.action, { method: "POST", body });
}

// The new answer takes the old one's place, with its open forms, its focus and what was typed while it was on its way.
function replaceAnswer(answer) {
  const old = byId("answer");
  const focused = document.activeElement;
  const sections = [...old.querySelectorAll("details[id]")];
  old.replaceWith(answer);
  for (const { id, open } of sections) {
    const section = byId(id);
    if (section) section.open = open || Boolean(section.querySelector("[aria-invalid]"));
  }
  for (const [id, value] of typedSince) if (byId(id)) byId(id).value = value;
  const again = focused.id && byId(focused.id);
  if (again) again.focus({ preventScroll: true });
  if (again && focused.selectionStart != null) again.setSelectionRange(focused.selectionStart, focused.selectionEnd);
  watchEditor();
}

async function showAnswer(response, step) {
  if (response.redirected) {
    if (form.elements.edited) form.elements.edited.value = "";
    return location.assign(response.url);
  }
  const page = await pageOf(response);
  const answer = page.getElementById("answer");
  if (!answer) {
    const signIn = "Sign in again in another tab, and then repeat this step.";
    throw new Error(response.status === 401 ? signIn : (page.querySelector(".error") ?? page.body).textContent);
  }
  replaceAnswer(answer);
  if (response.ok && !["draft", "run", "text", "forms"].includes(step)) return;
  answer.focus();
  answer.scrollIntoView();
}

async function takeStep(step) {
  const status = byId("status");
  const sendsFiles = ["draft", "files", "run"].includes(step);
  const buttons = step in BUSY_WORDS ? form.querySelectorAll("button") : [];
  buttons.forEach((button) => (button.disabled = true));
  status.className = "note";
  status.textContent = BUSY_WORDS[step] ?? "Updating…";
  try {
    const checked = step === "run" ? await post("check", { withFiles: false }) : null;
    await showAnswer(checked && !checked.ok ? checked : await post(step, { withFiles: sendsFiles }), step);
    status.textContent = "";
  } catch (error) {
    const changedFile = sendsFiles ? " If a file has changed since you chose it, choose it again." : "";
    status.className = "error";
    status.textContent = error instanceof TypeError ? `The server could not be reached.${changedFile}` : error.message;
  } finally {
    buttons.forEach((button) => (button.disabled = false));
  }
}

function queueStep(step) {
  // A second click on a button that starts a study must not start another.
  if (step in BUSY_WORDS) form.querySelectorAll("button").forEach((button) => (button.disabled = true));
  steps = steps.then(() => takeStep(step));
}

function submitStep(event) {
  event.preventDefault();
  const step = event.submitter?.value ?? "apply";
  if (step !== "draft" || !isEdited() || confirm("Replace your changes with a new draft?")) queueStep(step);
}

// A study file that is chosen beside an open study takes its place at once.
function loadStudyFile(input) {
  const isStudyFile = [...input.files].some((file) => /\.ya?ml$/i.test(file.name));
  if (!isStudyFile || !form.elements.text) return;
  if (!isEdited() || confirm("Replace your changes with the study file that you chose?")) queueStep("draft");
  else input.value = "";
}

// Their names are offered where a form asks for a file.
function takeOtherFiles(input) {
  byId("other-files").replaceChildren(...[...input.files].map((file) => new Option(file.name)));
  loadStudyFile(input);
}

// A button that is being pressed sends the change itself, and would be replaced under the pointer.
let isPressing = false;

function followChange(event) {
  const isNewTable = ["policies", "claims"].includes(event.target.name) && form.elements.from.value;
  if (event.target.name === "others") takeOtherFiles(event.target);
  else if (isNewTable) queueStep("files");
  else if ("applies" in event.target.dataset && !isPressing) queueStep("apply");
}

function watchForm() {
  if (!form) return;
  form.addEventListener("submit", submitStep);
  form.addEventListener("input", markEdited);
  form.addEventListener("change", followChange);
  form.addEventListener("pointerdown", (event) => (isPressing = Boolean(event.target.closest("button"))));
  addEventListener("pointerup", () => (isPressing = false));
  addEventListener("beforeunload", (event) => isEdited() && event.preventDefault());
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
watchForm();
if (byId("live")) setTimeout(followProgress, POLL_MILLISECONDS);
