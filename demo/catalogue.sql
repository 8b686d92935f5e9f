-- A furniture shop's catalogue, the same on every run.  As in a real one, a few
-- brands and colors dominate, and each design comes in a run of near-copies.

DO $$ BEGIN PERFORM setseed(0.25); END $$;

-- One of the words, the earlier ones far more often.
CREATE FUNCTION pg_temp.skewed(words text[]) RETURNS text
RETURN words[1 + floor(cardinality(words) * random() ^ 4)];

CREATE TABLE products (
    sku      integer PRIMARY KEY,
    brand    text NOT NULL,
    color    text NOT NULL,
    material text NOT NULL,
    category text NOT NULL,
    price    numeric(6, 2) NOT NULL,
    rating   numeric(2, 1) NOT NULL
);

WITH designs AS MATERIALIZED (
    SELECT design,
           pg_temp.skewed('{Alder,Brio,Cove,Dune,Ember,Fjord,Grove,Haven,Isle,Juno,Kite,Loft}')
               AS brand,
           pg_temp.skewed('{oak,steel,pine,wool,glass,linen,cork,brass,teak,clay,jute,slate}')
               AS material,
           pg_temp.skewed('{chair,lamp,desk,rug,shelf,sofa,stool,bed,vase,bench,clock,tray}')
               AS category,
           20 + 480 * random() ^ 2 AS price,
           6 + floor(8 * random())::integer AS variants
    FROM generate_series(1, 5000) AS design
)
INSERT INTO products
SELECT 10000 + row_number() OVER (), brand,
       pg_temp.skewed('{black,white,grey,navy,green,red,sand,blue,pink,teal,plum,gold}'),
       material, category, floor(price) + 5 * variant - 0.01, 5 - 3 * random() ^ 2
FROM designs, generate_series(1, variants) AS variant;

ANALYZE products;
