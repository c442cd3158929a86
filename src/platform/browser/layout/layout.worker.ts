import { expose } from 'comlink';
import { autoLayout } from '../../../core/layout/auto-layout';
import { routeEdges } from '../../../core/layout/route-edges';

expose({ autoLayout, routeEdges });
