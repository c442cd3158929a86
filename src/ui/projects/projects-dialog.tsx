import { FileArchive, FilePlus2, FolderOpen } from 'lucide-react';
import { Button } from '../kit/button';
import { Dialog } from '../kit/dialog';
import { chooseFolder, chooseZip, startBlank } from './project-actions';
import ProjectShelf from './project-shelf';

export default function ProjectsDialog() {
  const footer = (
    <>
      <Button icon={FolderOpen} onClick={chooseFolder}>
        Open a folder
      </Button>
      <Button icon={FileArchive} onClick={chooseZip}>
        Open a zip
      </Button>
      <Button icon={FilePlus2} variant="primary" onClick={startBlank}>
        New project
      </Button>
    </>
  );
  return (
    <Dialog title="Projects" size="medium" footer={footer}>
      <ProjectShelf />
    </Dialog>
  );
}
