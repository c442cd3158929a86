import { useDesigner } from '../../store/designer';
import type { Relation } from './sql-suggestions';

export const useSilverSources = (): readonly Relation[] => useDesigner((state) => state.model.sources);
