/** A promise and the function that resolves it. */
export function deferred() {
  let resolve;
  return { promise: new Promise((settle) => (resolve = settle)), resolve };
}

/** Waits for a state that no event announces. It looks less often in a long wait, which is for a process that needs the core. */
export async function until(condition) {
  for (const startedAt = performance.now(); !(await condition());) {
    const waited = performance.now() - startedAt;
    if (waited > 60_000) throw new Error(`never came true: ${condition}`);
    await new Promise((resolve) => setTimeout(resolve, Math.min(5 + waited / 20, 50)));
  }
}
