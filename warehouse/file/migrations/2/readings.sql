-- The readers have been corrected. Who read a table is part of what was assumed about it, so that
-- the same file, when it is given again, is read anew and not passed over as known.
update raw.files set assumed = concat_ws('; ', nullif(assumed, ''), 'reader=outdated');
