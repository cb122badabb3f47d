//! Breeding: variation, screening, lineage and matching a target.
