import type { Profile } from '../model/settings';
import type { Model } from '../model/types';

export interface Abilities {
  /** Unity Catalog's informational primary and foreign keys. */
  readonly declareKeys: boolean;
  /** Predictive optimization and anomaly detection. */
  readonly manageSchema: boolean;
  /** On a table that exists. */
  readonly setNotNull: boolean;
  readonly widenTypes: boolean;
}

export const PROFILES: Readonly<Record<Profile, { readonly title: string; readonly can: Abilities }>> = {
  databricks: {
    title: 'Databricks',
    can: { declareKeys: true, manageSchema: true, setNotNull: true, widenTypes: true },
  },
  classic: {
    title: 'Databricks classic',
    can: { declareKeys: true, manageSchema: false, setNotNull: true, widenTypes: true },
  },
  oss: {
    title: 'Open-source Delta',
    can: { declareKeys: false, manageSchema: false, setNotNull: false, widenTypes: true },
  },
  fabric: {
    title: 'Microsoft Fabric',
    can: { declareKeys: false, manageSchema: false, setNotNull: false, widenTypes: false },
  },
};

export const withProfile = (model: Model, profile = model.settings.profile): Model =>
  profile === model.settings.profile ? model : { ...model, settings: { ...model.settings, profile } };
