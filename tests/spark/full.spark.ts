import './new-jvm.spark';
// What takes too long for every commit. The longest first, so that both cores stay busy to the end.
import './boundaries.spark';
import './released.spark';
import './other-examples.spark';
import './backfills.spark';
import './migrations.spark';
import './history.spark';
import './feeds.spark';
import './scenarios.spark';
import './analysis.spark';
import './sampler.spark';
import './all.spark';
// These start JVMs of their own, one after another.
import './dbt.spark';
import './pipeline.spark';
