WORD = "order"
