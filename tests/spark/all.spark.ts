import { afterAll } from 'vitest';
import { stopSpark } from './bridge';
import './delta.spark';
import './frameworks.spark';

afterAll(stopSpark);
