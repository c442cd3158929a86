import { assembleProject, type Project } from './assemble-project';
import { FILE_TOOLS } from './file-tools';
import type { ProjectFiles } from './files';

/** A design with faults opens whole; only one past the limit on tables is refused. */
export const readProject = (files: ProjectFiles, previous?: Project) => assembleProject(files, FILE_TOOLS, previous);
