// @ts-check
// anywidget promises a script only its model. A host may lack all else, or throw when it is used:
// VS Code hands out the kernel's methods unbound.

/**
 * What `patch` returns, or `undefined` if it throws. A promise is made to do the same.
 * @template T
 * @param {() => T} patch
 * @returns {T | undefined}
 */
export function optional(patch) {
  try {
    const result = patch();
    return result instanceof Promise ? /** @type {T} */ (result.catch(() => undefined)) : result;
  } catch {
    return undefined;
  }
}
