"""The columns that every output format takes from the reads."""


cdef class ReadColumns:
    def __init__(self, batch):
        self.names, self.name_starts = batch.names.data, batch.names.starts
        self.read_starts = batch.sequences.starts
