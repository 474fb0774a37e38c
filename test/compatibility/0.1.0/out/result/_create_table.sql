CREATE EXTERNAL TABLE `result` (
  `city` string,
  `total` decimal(38,0)
)
STORED AS PARQUET
LOCATION 'file:///FIXTURE/out/result/';
