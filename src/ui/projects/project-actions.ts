import { counted, InputError } from '../../core/model';
import {
  DESIGN_FOLDER,
  fileStem,
  LIMITS,
  megabytes,
  type ProjectFiles,
  selectDesign,
  toContent,
} from '../../core/project';
import { useDesigner } from '../../store/designer';
import { editsSettled } from '../../store/edits';
import { createProject, deleteProject, openHome, saveNow, wouldLoseWork } from '../../store/projects';
import { useSaving } from '../../store/saving';
import { services } from '../../store/services';
import { toast, toastError } from '../../store/toasts';
import { openDialog, useView } from '../../store/view';
import { pickFiles } from '../kit/transfer';
import { downloadZip, loadZipper } from '../kit/zipper';

const LOSS_WARNING = 'The open project has edits that could not be saved. Leave it, and lose them?';

/** Shows progress while `open` replaces the project, and a refusal if it fails. */
export async function opening(open: () => Promise<unknown>) {
  await saveNow();
  if (wouldLoseWork() && !confirm(LOSS_WARNING)) return;
  useSaving.setState({ opening: true });
  await open().catch(toastError);
  useSaving.setState({ opening: false });
}

async function createBlank() {
  const { blankProject } = await import('../../core/api/examples');
  await createProject('Untitled', blankProject('untitled'));
}

export const startBlank = () => opening(createBlank);

export const exampleFiles = async (name: string) => (await import('../../core/api/examples')).loadExample(name);

export const startExample = (name: string) => opening(async () => createProject(name, await exampleFiles(name)));

/** Waits for the dialog to close, and deletes the project that was made for it if nothing came of that. */
async function dropUnlessImported() {
  const { home } = useSaving.getState();
  await new Promise<void>((resolve) => {
    const stop = useView.subscribe(({ dialog }) => {
      if (dialog?.name === 'import') return;
      stop();
      resolve();
    });
  });
  await saveNow();
  const isUntouched = useDesigner.getState().undoStack.length === 0 && !useView.getState().dialog;
  if (home && useSaving.getState().home?.id === home.id && isUntouched) await deleteProject(home.id);
}

/** Importing needs a project to import into. */
export async function startImport(files?: readonly File[]) {
  const isFirst = useDesigner.getState().opened === 0;
  if (isFirst) await startBlank();
  openDialog({ name: 'import', files });
  if (isFirst) await dropUnlessImported().catch(toastError);
}

export const openListed = (address: string) =>
  opening(async () => {
    const home = await services().library.open(address);
    if (home) await openHome(home);
  });

export const saveCopy = () =>
  createProject(useSaving.getState().home?.name ?? 'Untitled', useDesigner.getState().files).catch(toastError);

async function createCopyOf(name: string, { files, leftOut }: { files: ProjectFiles; leftOut: number }) {
  if (![...files.keys()].some((path) => /\.ya?ml$/i.test(path))) {
    throw new InputError(`${name} holds no YAML files, so it is no project. Use Import for other formats.`);
  }
  await createProject(name.replace(/\.zip$/i, ''), files);
  if (leftOut === 0) return;
  toast({
    message: `${counted(leftOut, 'file')} outside the design folder ${leftOut === 1 ? 'was' : 'were'} left out.`,
  });
}

async function isFromSampler(zip: File): Promise<boolean> {
  const { isSampleZip } = await import('../../core/import/sampler/sample-zip');
  return zip.size <= LIMITS.projectBytes && isSampleZip(new Uint8Array(await zip.arrayBuffer()));
}

/** The sampler's zip is no project, so it is imported into the one that is open. */
export async function openZip(zip: File) {
  // What keeps it from being read is reported below.
  if (await isFromSampler(zip).catch(() => false)) return startImport([zip]);
  await opening(async () => {
    if (zip.size > LIMITS.projectBytes) {
      throw new InputError(`${zip.name} is larger than ${megabytes(LIMITS.projectBytes)}, which is the limit.`);
    }
    const { unzipProject } = await loadZipper();
    await createCopyOf(zip.name, unzipProject(zip.name, new Uint8Array(await zip.arrayBuffer())));
  });
}

type Folder = readonly { path: string; file: File }[];

/** A dbt project is imported, unless the folder has a design too. The paths start with the folder's name. */
export async function takeFolder(listed: Folder) {
  const holds = (name: string) => listed.some(({ path }) => path.split('/').includes(name));
  if (holds('dbt_project.yml') && !holds(DESIGN_FOLDER) && !holds('starsmith.yaml'))
    await startImport(listed.map(({ path, file }) => new File([file], path)));
  else await opening(() => copyFolder(listed));
}

/** Copies a folder into the browser's storage. */
async function copyFolder(listed: Folder) {
  const { design, leftOut } = selectDesign(listed.map((entry) => ({ ...entry, size: entry.file.size })));
  const read = design.map(
    async ({ path, file }) => [path, toContent(new Uint8Array(await file.arrayBuffer()))] as const,
  );
  const name = listed[0]?.path.split('/')[0] ?? 'The folder';
  await createCopyOf(name, { files: new Map(await Promise.all(read)), leftOut });
}

export async function chooseZip() {
  const [zip] = await pickFiles({ accept: '.zip' });
  if (zip) await openZip(zip);
}

/** In place where the browser allows it, and as a copy elsewhere. */
export async function chooseFolder() {
  const { pickFolder } = services().library;
  if (pickFolder) {
    const home = await pickFolder().catch(toastError);
    if (home) await opening(() => openHome(home));
    return;
  }
  const files = await pickFiles({ folder: true });
  if (files.length > 0) await takeFolder(files.map((file) => ({ path: file.webkitRelativePath, file })));
}

export async function downloadProject() {
  await editsSettled();
  const name = fileStem(useSaving.getState().home?.name ?? DESIGN_FOLDER);
  await downloadZip(`${name}.zip`, useDesigner.getState().files, DESIGN_FOLDER).catch(toastError);
}

/** For the hand that presses Ctrl+S by habit. A failure has its banner. */
export async function saveAndSay() {
  await saveNow();
  if (!useSaving.getState().unsaved) toast({ message: 'Saved. Every edit is saved as you make it.', tone: 'success' });
}
