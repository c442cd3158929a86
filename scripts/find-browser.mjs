import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';

const CHROMIUM = ['chromium', 'chromium-browser', 'google-chrome', 'google-chrome-stable', 'chrome', 'chrome.exe'];

function onPath(names) {
  const folders = (process.env.PATH ?? '').split(delimiter).filter(Boolean);
  return names.flatMap((name) => folders.map((folder) => join(folder, name))).find((path) => existsSync(path));
}

/** The browser in CHROMIUM_PATH or on PATH. Undefined means the one that Playwright installs. */
export const findChromium = () => process.env.CHROMIUM_PATH || onPath(CHROMIUM);

export const findFirefox = () => onPath(['firefox-esr', 'firefox']);
