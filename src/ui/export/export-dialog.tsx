import { Download, TriangleAlert } from 'lucide-react';
import { useCallback, useState } from 'react';
import type { Exported } from '../../core/export';
import { TARGETS } from '../../core/export';
import { DESIGN_FOLDER, fileStem, type ProjectFiles } from '../../core/project';
import { useDesigner } from '../../store/designer';
import { services } from '../../store/services';
import { useView } from '../../store/view';
import { Button } from '../kit/button';
import { Dialog } from '../kit/dialog';
import { EmptyState, Progress } from '../kit/empty-state';
import { Select } from '../kit/field';
import { download } from '../kit/transfer';
import { useAnswer } from '../kit/use-answer';
import { downloadZip } from '../kit/zipper';
import styles from './export.module.css';
import { ExportProblems } from './export-problems';
import { FileBrowser } from './file-browser';

const PROJECT = {
  name: 'project',
  title: 'Project folder',
  summary: 'The design, to open again',
  profiled: false,
};
const CHOICES = [PROJECT, ...TARGETS];
const PROFILE_OPTIONS = [
  { value: 'databricks', label: 'Databricks' },
  { value: 'classic', label: 'Databricks classic' },
  { value: 'oss', label: 'Open-source Delta' },
  { value: 'fabric', label: 'Microsoft Fabric' },
] as const;

const asProject = (files: ProjectFiles): Exported => ({
  files: new Map([...files].map(([path, content]) => [`${DESIGN_FOLDER}/${path}`, content])),
  problems: [],
});

function TargetList({ value, onChange }: { value: string; onChange: (name: string) => void }) {
  return (
    <fieldset className={styles.targets}>
      <legend className="visually-hidden">Export as</legend>
      {CHOICES.map(({ name, title, summary }) => (
        <label key={name} title={summary}>
          <input type="radio" name="target" checked={name === value} onChange={() => onChange(name)} />
          <strong>{title}</strong>
        </label>
      ))}
    </fieldset>
  );
}

function DownloadButton({ name, files }: { name: string; files?: ProjectFiles }) {
  const [only] = files?.size === 1 ? files : [];
  const isLoose = only && !only[0].includes('/');
  // Apart from its folder, a page's name must say what it is.
  const looseName = only?.[0].replace(/^index(?=\.html$)/, name) ?? '';
  const save = () => (isLoose ? download(looseName, only[1]) : files && downloadZip(`${name}.zip`, files));
  return (
    <Button variant="primary" icon={Download} disabled={!files?.size} onClick={save}>
      {isLoose ? `Download ${looseName}` : 'Download zip'}
    </Button>
  );
}

export default function ExportDialog() {
  const files = useDesigner((state) => state.files);
  const settings = useDesigner((state) => state.model.settings);
  const asked = useView(({ dialog }) => (dialog?.name === 'export' ? dialog.target : undefined));
  const [name, setName] = useState(asked ?? 'databricks');
  const [profile, setProfile] = useState(settings.profile);
  const { value, error } = useAnswer(
    useCallback(
      async () => (name === PROJECT.name ? asProject(files) : services().exports.export(files, name, profile)),
      [files, name, profile],
    ),
  );
  const { profiled, summary } = CHOICES.find((choice) => choice.name === name) ?? {};
  const flag = profiled && profile !== settings.profile ? ` --profile ${profile}` : '';
  const footer = (
    <>
      <code className={styles.command}>
        {name !== PROJECT.name && `starsmith export . --to ${name} --out DIR${flag}`}
      </code>
      {profiled && (
        <Select
          aria-label="Profile"
          className={styles.profile}
          value={profile}
          options={PROFILE_OPTIONS}
          onChange={setProfile}
        />
      )}
      <DownloadButton
        name={fileStem(name === PROJECT.name ? settings.name : `${settings.name}-${name}`)}
        files={value?.files}
      />
    </>
  );
  return (
    <Dialog title="Export" size="large" flush footer={footer}>
      <div className={styles.layout}>
        <TargetList value={name} onChange={setName} />
        <div className={styles.result}>
          <p className={styles.summary}>{summary}</p>
          {error !== undefined && (
            <EmptyState icon={TriangleAlert} title="The export failed">
              {error}
            </EmptyState>
          )}
          {error === undefined && !value && <Progress label="Writing the files" />}
          {value?.files.size === 0 && <EmptyState icon={TriangleAlert} title="Nothing to export" />}
          {value && value.files.size > 0 && <FileBrowser key={name} files={value.files} />}
          {value && <ExportProblems problems={value.problems} />}
        </div>
      </div>
    </Dialog>
  );
}
