import { expose } from 'comlink';
import { exportHost } from './export-host';

expose(exportHost);
