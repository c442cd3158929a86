import { useShallow } from 'zustand/shallow';
import { useDesigner } from '../../store/designer';

export const useDomains = () =>
  useDesigner(useShallow(({ model }) => [...new Set(model.tables.map((table) => table.domain))].sort()));
