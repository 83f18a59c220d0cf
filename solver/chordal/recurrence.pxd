# The C layout of the recurrence's arrays. Uncompiled, their items are plain Python objects.

from cpython.bytearray cimport PyByteArray_AS_STRING, PyByteArray_Resize

# 128 bits where the compiler has them: weights with all 17 digits of a float do not fit in 64.
cdef extern from *:
    """
    #ifdef __SIZEOF_INT128__
    typedef __int128 cyclecut_cost __attribute__((aligned(8)));
    #else
    typedef long long cyclecut_cost;
    #endif
    """
    ctypedef long long Cost "cyclecut_cost"

# A stretch of one line's places, as last << 32 | length; 0 is none.
ctypedef long long Trace

cdef struct Piece:
    Cost cost        # with no traces: exact, or UNKNOWN
    int bounds       # the first of its keys, which lie side by side with their bounds falling
    int bound_count  # their block has room up to the next power of two
    int solutions    # the first record of a list with rising costs
    char branch      # the one that gives `cost`
    char searches    # counted up to CROWDED
    char in_proof

cdef struct Record:
    Cost value
    Trace row
    Trace column
    int next         # of a solution; 0 ends the list
    char branch      # of a solution
    char failures    # of a bound: how many budgets it has exceeded
    char in_proof

# Stands for a bound's record in a look-up, so that few records have to be fetched.
cdef packed struct Key:
    long long outline
    int record       # in an unused block: the next unused one of that size

# A part of the branch under way whose bound may not be its cost.
cdef struct Waiting:
    Trace row
    Trace column
    int entry
    int record       # of its bound so far; 0 if that is its plain cost

# A state whose search is under way.
cdef struct Frame:
    Cost bound       # what was known when it was opened
    Cost budget
    Cost total       # of the branch under way, so far
    Cost first_total # of branch 0, once branch 1 is under way
    Trace row
    Trace column
    int entry
    int branch
    int next_part
    int waiting_base

ctypedef unsigned char* ByteArray
ctypedef Cost* CostArray
ctypedef Piece* PieceArray
ctypedef Record* RecordArray
ctypedef Key* KeyArray
ctypedef Waiting* WaitingArray
ctypedef Frame* FrameArray
