import { FilePlus2, FolderOpen, type LucideIcon, Sparkles } from 'lucide-react';
import { lazy, type ReactNode, Suspense, useEffect } from 'react';
import { services } from '../../store/services';
import { Button } from '../kit/button';
import { chooseFolder, chooseZip, exampleFiles, startBlank, startExample, startImport } from './project-actions';
import { StarSketch } from './star-sketch';
import styles from './welcome.module.css';

const FIRST_EXAMPLE = 'retail';

const ProjectShelf = lazy(() => import('./project-shelf'));

interface ChoiceProps {
  readonly icon: LucideIcon;
  readonly title: string;
  readonly text: string;
  readonly children: ReactNode;
}

const Choice = ({ icon: Icon, title, text, children }: ChoiceProps) => (
  <section className={styles.choice}>
    <Icon size={20} strokeWidth={1.75} aria-hidden />
    <h2>{title}</h2>
    <p className="muted">{text}</p>
    <div className="button-row">{children}</div>
  </section>
);

export function Welcome() {
  // The engine starts while the page is being read.
  useEffect(() => services().preview.warmUp(exampleFiles(FIRST_EXAMPLE)), []);
  return (
    <main className={styles.welcome}>
      <div className={styles.column}>
        <header>
          <div>
            <h1>
              <img src="./icon.svg" alt="" width={36} height={36} /> Starsmith
            </h1>
            <p className="muted">
              Draw a star schema, watch its loads run on sample data, and export it for Databricks.
            </p>
          </div>
          <StarSketch />
        </header>
        <div className={styles.choices}>
          <Choice
            icon={Sparkles}
            title="See it work"
            text="A retail star with two facts, customer history and three batches of samples."
          >
            <Button variant="primary" onClick={() => startExample(FIRST_EXAMPLE)}>
              Open the example
            </Button>
          </Choice>
          <Choice
            icon={FilePlus2}
            title="Start from nothing"
            text="An empty canvas, to draw on or to fill from DDL, DBML, dbt or a CSV."
          >
            <Button onClick={startBlank}>Blank project</Button>
            <Button onClick={() => startImport()}>Import</Button>
          </Choice>
          <Choice
            icon={FolderOpen}
            title="Bring your design"
            text="A folder or zip of Gold YAML files. You can drop it on this page too."
          >
            <Button onClick={chooseFolder}>Open a folder</Button>
            <Button onClick={chooseZip}>Open a zip</Button>
          </Choice>
        </div>
        <Suspense>
          <ProjectShelf />
        </Suspense>
        <p className="muted">Everything runs in this browser. Your design and your data are never uploaded.</p>
      </div>
    </main>
  );
}
