package block

// Bytes is the size of a block's values and its column.
const Bytes = 9*8 + 4
