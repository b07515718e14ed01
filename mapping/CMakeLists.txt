pvgate_layer(pvgate_mapping fmt::fmt)
