/** Tables and partitions as Glue's API gives and takes them. */
const SERDES = {
  text: 'org.apache.hadoop.hive.serde2.lazy.LazySimpleSerDe',
  csv: 'org.apache.hadoop.hive.serde2.OpenCSVSerde',
  json: 'org.openx.data.jsonserde.JsonSerDe',
  parquet: 'org.apache.hadoop.hive.ql.io.parquet.serde.ParquetHiveSerDe',
  regex: 'org.apache.hadoop.hive.serde2.RegexSerDe',
  orc: 'org.apache.hadoop.hive.ql.io.orc.OrcSerde',
};

const listed = (columns) => Object.entries(columns).map(([Name, Type]) => ({ Name, Type }));

export function glueTable(Location, serde, columns, { settings = {}, properties = {}, keys = {} } = {}) {
  const SerdeInfo = { SerializationLibrary: SERDES[serde], Parameters: settings };
  return {
    StorageDescriptor: { Location, SerdeInfo, Columns: listed(columns) },
    PartitionKeys: listed(keys),
    Parameters: properties,
  };
}

export const gluePartition = (Location, ...Values) => ({ Values, StorageDescriptor: { Location } });
