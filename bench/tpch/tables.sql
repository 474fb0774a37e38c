-- Synthetic data that follows clause 4.2 of the TPC-H specification. It is not dbgen's: the distributions are the same,
-- the rows are not. Each table is a macro that gives the rows numbered from `lo` up to, but not including, `hi`.
-- The variable `scale` must be set first.

CREATE MACRO scaled(count) AS round(count * getvariable('scale'))::BIGINT;

-- A random value is a hash of its row's number and of a stream that no other column uses, so files can be made apart.
-- The seed, in the high bits, is one for which every query finds rows even at scale 0.01.
CREATE MACRO uniform(id, stream, low, high) AS low + (hash(id * 128 + stream + (4::BIGINT << 48)) % (high - low + 1)::UBIGINT)::BIGINT;
CREATE MACRO pick(id, stream, choices) AS choices[uniform(id, stream, 1, len(choices))];
CREATE MACRO cents(amount) AS (amount::DECIMAL(15, 0) * 0.01)::DECIMAL(15, 2);
CREATE MACRO numbered(prefix, id) AS prefix || '#' || lpad(id::VARCHAR, 9, '0');
CREATE MACRO address(id, stream) AS left(to_base64(unhex(sha256((id * 128 + stream)::VARCHAR))), uniform(id, stream, 10, 40));
CREATE MACRO phone(id, stream, nation) AS
  concat_ws('-', nation + 10, uniform(id, stream, 100, 999), uniform(id, stream + 1, 100, 999), uniform(id, stream + 2, 1000, 9999));

-- Comments are cut from a pool of sentences. About 1% of the orders' match '%special%requests%', as in dbgen's data.
CREATE MACRO words(text, weight) AS repeat(string_split(text, ','), weight);
SET VARIABLE nouns = words('packages,requests,accounts,deposits', 8) || words('foxes,ideas,theodolites,pinto beans,instructions', 4)
  || words('dependencies,excuses,platelets,asymptotes', 2) || words('courts,dolphins,multipliers,warthogs,frets,dinos,pearls,tithes', 1);
SET VARIABLE adjectives = words('regular', 10) || words('final,ironic', 8) || words('even', 6)
  || words('special,pending,unusual,express,bold', 4) || words('silent,furious,sly,careful,quiet,idle', 1);
SET VARIABLE verbs = words('sleep,wake,are,cajole,haggle', 4) || words('nag,use,boost', 2) || words('affix,detect,integrate,nod', 1);
SET VARIABLE adverbs = words('slyly,carefully,furiously', 5) || words('blithely', 4) || words('quickly,fluffily', 3) || words('never', 1);
SET VARIABLE prepositions = words('about,above,according to,across,after,against,along,among,around,at', 1);
CREATE MACRO word(id, stream, kind) AS pick(id, stream, getvariable(kind));
SET VARIABLE passages = (
  SELECT list(passage ORDER BY id) FROM (
    SELECT i // 6 AS id, string_agg(
      concat_ws(' ', word(i, 1, 'adverbs'), word(i, 2, 'adjectives'), word(i, 3, 'nouns'), word(i, 4, 'verbs'),
        word(i, 5, 'prepositions'), 'the', word(i, 6, 'adjectives'), word(i, 7, 'nouns')), '. ' ORDER BY i) AS passage
    FROM range(6 * 4096) AS sentences(i) GROUP BY id));
CREATE MACRO remark(id, stream, shortest, longest) AS
  substr(word(id, stream, 'passages'), uniform(id, stream + 1, 1, 100), uniform(id, stream + 2, shortest, longest));

CREATE MACRO region(lo, hi) AS TABLE
  SELECT (i - 1)::INTEGER AS r_regionkey, ['AFRICA', 'AMERICA', 'ASIA', 'EUROPE', 'MIDDLE EAST'][i] AS r_name,
    remark(i, 8, 31, 115) AS r_comment
  FROM range(lo, hi) AS rows(i);

CREATE MACRO nation(lo, hi) AS TABLE
  SELECT (i - 1)::INTEGER AS n_nationkey,
    ['ALGERIA', 'ARGENTINA', 'BRAZIL', 'CANADA', 'EGYPT', 'ETHIOPIA', 'FRANCE', 'GERMANY', 'INDIA', 'INDONESIA', 'IRAN', 'IRAQ',
     'JAPAN', 'JORDAN', 'KENYA', 'MOROCCO', 'MOZAMBIQUE', 'PERU', 'CHINA', 'ROMANIA', 'SAUDI ARABIA', 'VIETNAM', 'RUSSIA',
     'UNITED KINGDOM', 'UNITED STATES'][i] AS n_name,
    [0, 1, 1, 1, 4, 0, 3, 3, 2, 2, 4, 4, 2, 4, 0, 0, 0, 1, 2, 3, 4, 2, 3, 3, 1][i] AS n_regionkey,
    remark(i, 11, 31, 114) AS n_comment
  FROM range(lo, hi) AS rows(i);

-- Five suppliers in 10,000 have complaints and five are recommended, starting early enough that any scale has one.
CREATE MACRO supplier(lo, hi) AS TABLE
  SELECT i AS s_suppkey, numbered('Supplier', i) AS s_name, address(i, 14) AS s_address,
    uniform(i, 15, 0, 24)::INTEGER AS s_nationkey, phone(i, 16, s_nationkey) AS s_phone,
    cents(uniform(i, 19, -99999, 999999)) AS s_acctbal,
    CASE i % 2000
      WHEN 7 THEN remark(i, 20, 5, 40) || 'Customer ' || remark(i, 23, 1, 40) || 'Complaints'
      WHEN 8 THEN remark(i, 20, 5, 40) || 'Customer ' || remark(i, 23, 1, 40) || 'Recommends'
      ELSE remark(i, 20, 25, 100) END AS s_comment
  FROM range(lo, hi) AS rows(i);

CREATE MACRO customer(lo, hi) AS TABLE
  SELECT i AS c_custkey, numbered('Customer', i) AS c_name, address(i, 26) AS c_address,
    uniform(i, 27, 0, 24)::INTEGER AS c_nationkey, phone(i, 28, c_nationkey) AS c_phone,
    cents(uniform(i, 31, -99999, 999999)) AS c_acctbal,
    pick(i, 32, ['AUTOMOBILE', 'BUILDING', 'FURNITURE', 'MACHINERY', 'HOUSEHOLD']) AS c_mktsegment,
    remark(i, 33, 29, 116) AS c_comment
  FROM range(lo, hi) AS rows(i);

SET VARIABLE colours = regexp_split_to_array('almond antique aquamarine azure beige bisque black blanched blue blush brown
  burlywood burnished chartreuse chiffon chocolate coral cornflower cornsilk cream cyan dark deep dim dodger drab firebrick floral
  forest frosted gainsboro ghost goldenrod green grey honeydew hot indian ivory khaki lace lavender lawn lemon light lime linen
  magenta maroon medium metallic midnight mint misty moccasin navajo navy olive orange orchid pale papaya peach peru pink plum
  powder puff purple red rose rosy royal saddle salmon sandy seashell sienna sky slate smoke snow spring steel tan thistle tomato
  turquoise violet wheat white yellow', '\s+');
CREATE MACRO retail_cents(part) AS 90000 + part // 10 % 20001 + 100 * (part % 1000);
CREATE MACRO part(lo, hi) AS TABLE
  SELECT i AS p_partkey,
    concat_ws(' ', word(i, 36, 'colours'), word(i, 37, 'colours'), word(i, 38, 'colours'), word(i, 39, 'colours'),
      word(i, 40, 'colours')) AS p_name,
    'Manufacturer#' || uniform(i, 41, 1, 5) AS p_mfgr, 'Brand#' || uniform(i, 41, 1, 5) || uniform(i, 42, 1, 5) AS p_brand,
    concat_ws(' ', pick(i, 43, ['STANDARD', 'SMALL', 'MEDIUM', 'LARGE', 'ECONOMY', 'PROMO']),
      pick(i, 44, ['ANODIZED', 'BURNISHED', 'PLATED', 'POLISHED', 'BRUSHED']),
      pick(i, 45, ['TIN', 'NICKEL', 'BRASS', 'STEEL', 'COPPER'])) AS p_type,
    uniform(i, 46, 1, 50)::INTEGER AS p_size,
    concat_ws(' ', pick(i, 47, ['SM', 'LG', 'MED', 'JUMBO', 'WRAP']),
      pick(i, 48, ['CASE', 'BOX', 'BAG', 'JAR', 'PKG', 'PACK', 'CAN', 'DRUM'])) AS p_container,
    cents(retail_cents(i)) AS p_retailprice, remark(i, 49, 5, 22) AS p_comment
  FROM range(lo, hi) AS rows(i);

-- Each part has four suppliers, and a line item names one of its part's four.
-- The last `%` in the stride is not the specification's. It matters only below scale 0.024, where it keeps the four apart.
CREATE MACRO stride(part, suppliers) AS suppliers // 4 + (part - 1) // suppliers % (suppliers // 12);
CREATE MACRO supplier_of(part, nth) AS (part + nth * stride(part, scaled(10000))) % scaled(10000) + 1;
CREATE MACRO partsupp(lo, hi) AS TABLE
  SELECT i // 4 AS ps_partkey, supplier_of(i // 4, i % 4) AS ps_suppkey, uniform(i, 52, 1, 9999)::INTEGER AS ps_availqty,
    cents(uniform(i, 53, 100, 100000)) AS ps_supplycost, remark(i, 54, 49, 198) AS ps_comment
  FROM range(lo * 4, hi * 4) AS rows(i);

-- Order keys are sparse: eight are used of every 32. For line items, `lo` and `hi` number the orders.
CREATE MACRO order_key(id) AS id // 8 * 32 + id % 8;
CREATE MACRO order_date(id) AS DATE '1992-01-01' + uniform(id, 57, 0, 2405)::INTEGER;
CREATE MACRO lineitem(lo, hi) AS TABLE
  SELECT order_key(id) AS l_orderkey, part AS l_partkey, supplier_of(part, uniform(i, 59, 0, 3)) AS l_suppkey,
    (i % 8)::INTEGER AS l_linenumber, quantity::DECIMAL(15, 2) AS l_quantity,
    cents(quantity * retail_cents(part)) AS l_extendedprice,
    cents(uniform(i, 60, 0, 10)) AS l_discount, cents(uniform(i, 61, 0, 8)) AS l_tax,
    CASE WHEN received <= DATE '1995-06-17' THEN pick(i, 62, ['R', 'A']) ELSE 'N' END AS l_returnflag,
    CASE WHEN shipped > DATE '1995-06-17' THEN 'O' ELSE 'F' END AS l_linestatus,
    shipped AS l_shipdate, order_date(id) + uniform(i, 63, 30, 90)::INTEGER AS l_commitdate, received AS l_receiptdate,
    pick(i, 64, ['DELIVER IN PERSON', 'COLLECT COD', 'NONE', 'TAKE BACK RETURN']) AS l_shipinstruct,
    pick(i, 65, ['REG AIR', 'AIR', 'RAIL', 'SHIP', 'TRUCK', 'MAIL', 'FOB']) AS l_shipmode, remark(i, 66, 10, 43) AS l_comment
  FROM (
    SELECT i, i // 8 AS id, uniform(i, 69, 1, scaled(200000)) AS part, uniform(i, 70, 1, 50) AS quantity,
      order_date(id) + uniform(i, 71, 1, 121)::INTEGER AS shipped, shipped + uniform(i, 72, 1, 30)::INTEGER AS received
    FROM range(lo * 8, hi * 8) AS rows(i) WHERE i % 8 BETWEEN 1 AND uniform(i // 8, 58, 1, 7));

-- Customers whose key is a multiple of three place no orders.
CREATE MACRO orders(lo, hi) AS TABLE
  SELECT l_orderkey AS o_orderkey, (3 * uniform(i, 73, 1, scaled(100000)) - 1) // 2 AS o_custkey,
    status AS o_orderstatus, total AS o_totalprice, order_date(i) AS o_orderdate,
    pick(i, 74, ['1-URGENT', '2-HIGH', '3-MEDIUM', '4-NOT SPECIFIED', '5-LOW']) AS o_orderpriority,
    numbered('Clerk', uniform(i, 75, 1, scaled(1000))) AS o_clerk, 0 AS o_shippriority, remark(i, 76, 19, 78) AS o_comment
  FROM (
    SELECT l_orderkey, l_orderkey // 32 * 8 + l_orderkey % 32 AS i,
      CASE WHEN min(l_linestatus) = max(l_linestatus) THEN min(l_linestatus) ELSE 'P' END AS status,
      sum(l_extendedprice * (1 + l_tax) * (1 - l_discount))::DECIMAL(15, 2) AS total
    FROM lineitem(lo, hi) GROUP BY l_orderkey ORDER BY l_orderkey);
