"""Files that do not name their format: what each is read as, and that all advice is true."""

import importlib
import pkgutil
import re
from pathlib import Path

import pytest

from cyclecut import formats
from cyclecut.formats import ReadOptions, account_of, readings
from cyclecut.formats.options import FORMAT_BY_NAME
from tests.formats.reading import (
    advice_in,
    assert_is_confirmed,
    graph,
    is_assumed,
    outcomes,
    records,
    refusal,
    sketch,
    warned,
)
from tests.formats.readings import test_tables
from tests.formats.test_inputs import INPUTS

ABC = "a-b a-c b-c"
NUMBERS = "1-2 1-3 2-3"
FROM_ZERO = "0-1 0-2 1-2"
STAMP = "#save.py\n# GMT Mon Jan  5 10:00:00 2026\n# \n"
WEB = "ant-iris bee-rose fly-iris fly-rose"
TIMES = "".join(f"{20 * t} {101 + t % 4} {101 + (t + 1 + t // 4) % 4}\n" for t in range(1, 9))
LONG_EDGE_INDEX = "\n".join(" ".join(map(str, range(start, start + 200))) for start in (0, 1))
WIDE_COUNTS = "9 9 9 0 0 0 9\n" + "9 9 9 9 9 9 9\n" * 2

# Each is read so, in this format, without a word.
PLAIN = [
    ("3\n0 1 1\n1 0 1\n1 1 0\n", "adjacency", FROM_ZERO),
    ("3 3 011\n5 2 7 3 8\n6 1 7 3 9\n7 1 8 2 9\n", "metis", NUMBERS),
    ("% a comment\n4 3\n2 3\n% another\n1 3\n1 2\n\n", "metis", NUMBERS + " 4"),
    ("4 3 1\n2 9 3 9\n1 9 3 9\n1 9 2 9\n\n", "metis", NUMBERS + " 4"),
    ("3 2 100\n7 2\n7 1 3\n7 2\n", "metis", "1-2 2-3"),
    ("5 3\n2\n1 3\n2 4\n3", "metis", "1-2 2-3 3-4 5"),
    ("5 5\n2 5\n1 3\n2 4\n3 5\n1 4\n", "metis", "1-2 1-5 2-3 3-4 4-5"),
    ("4 4\n1 2 3\n0 2\n0 1\n0\n", "metis", "0-1 0-2 0-3 1-2"),
    ("4\n3\n0 1\n1 2\n2 0\n", "edgelist-counted", FROM_ZERO + " 3"),
    ("4\n1 2\n2 3\n3 4\n", "edgelist-counted", "1-2 2-3 3-4"),
    ("3 3\n1 2 7\n2 3 1\n3 1 2\n", "edgelist-counted", NUMBERS),
    ("4 5\n1 2\n2 3\n3 1\n3 4\n4 1\n", "edgelist-counted", "1-2 1-3 1-4 2-3 3-4"),
    ("3 3 3\n2 1 .5\n3 1 2\n3 2 1\n", "mtx", NUMBERS),
    ("1 2 2\n1 1\n1 2\n", "mtx", "column:1-row:1 column:2-row:1"),
    (STAMP + "a;b;c\nb\nc\nd\ne\n", "adjlist", "a-b a-c d e"),
    (STAMP + "Ann Dee Eve\nDee\nEve\n", "adjlist", "Ann-Dee Ann-Eve"),
    (STAMP + "(0, 0) (0, 1)\n(0, 1)\n", "adjlist", "(0, 0)-(0, 1)"),
    (STAMP + "0 0\n1 0\n", "multiline-adjlist", "0 1"),
    ("a - b\nb - c\n", "adjlist", "a-b b-c"),
    ("GO:1 GO:2\nGO:2 GO:3\n", "edgelist", "GO:1-GO:2 GO:2-GO:3"),
    ("chr1:5,a\nchr2:7,a\n", "edgelist", "a-chr1:5 a-chr2:7"),
    ("a b -\nb c +\n", "edgelist", "a-b b-c"),
    ("# edges\n1 2\n2 3\n3 1\n", "edgelist", NUMBERS),
    ("# edges\n1,2\n2,3\n3,1\n", "edgelist", NUMBERS),
    ("1 2\n#\n3 4\n", "edgelist", "1-2 3-4"),
    ("1 2\n1 3\n#\n2 3\n", "edgelist", NUMBERS),
    ("t,i,j\n20,1,2\n40,2,3\n60,3,1\n", "edgelist", NUMBERS),
    ("# time u v\n20 1 2\n40 2 3\n60 3 1\n", "edgelist", NUMBERS),
    ("sid,gene_a,gene_b\n7,a,b\n8,b,c\n9,c,a\n", "edgelist", ABC),
    ("0,1,2\n1,2,0.5\n2,3,1.5\n3,1,2.5\n", "edgelist", NUMBERS),
    ("| source | target |\n|---|---|\n| a | b |\n| b | c |\n", "edgelist", "a-b b-c"),
    ("```csv\nsource,target\na,b\n```\n", "edgelist", "a-b"),
    ("predator,prey\n1,2\n2,3\n3,1\n", "edgelist", NUMBERS),
    (",caller,callee\n0,5,6\n1,6,7\n", "edgelist", "5-6 6-7"),
    ("id,7,8,9\n7,0,1,1\n8,1,0,1\n9,1,1,0\n", "adjacency", "7-8 7-9 8-9"),
    ("p,a,b,c,d\nrose,2,0,0,0\niris,0,3,0,0\n", "biadjacency", "a-rose b-iris c d"),
    ("ann,bob,3\ncy,di,4\n", "edgelist", "ann-bob cy-di"),
    ("graph,p,q\n1,a,b\n", "edgelist", "a-b"),
    ("key,p,q\n1,5,6\n2,6,7\n3,7,5\n", "edgelist", "5-6 5-7 6-7"),
    ("[[1, 2, 0.5], [2, 3, 1], [3, 1, 2]]", "edgelist", NUMBERS),
    ('[["source", "target"], ["a", "b"]]', "edgelist", "a-b"),
    ('[{"plant": "a", "bee": "c"}, {"plant": "b", "bee": "c"}]', "edgelist", "a-c b-c"),
    ('{"u": [1, 2, 3], "v": [2, 3, 1]}', "edgelist", NUMBERS),
    ("(a, b)\n(b, c)\n", "edgelist", "a-b b-c"),
    ("(1,2),(2,3),(3,1)", "edgelist", NUMBERS),
    ("edges = [('a', 'b', {'w': 1}), ('b', 'c', {})]", "edgelist", "a-b b-c"),
    ("{{1, 2}, {2, 3}}", "edgelist", "1-2 2-3"),
    ("[(np.int64(1), np.int64(2)), ((0, 1), 2)]", "edgelist", "(0, 1)-2 1-2"),
]

# Each is read so, but is assumed until an option confirms it.
GUESSED = [
    ("4\n1 2\n2 3\n3 1\n", "edgelist-counted", NUMBERS + " 4"),
    ("2020-01-01,a,b\n2020-01-02,b,c\n", "edgelist", "a-b b-c"),
    ("source,target\nsource,a\na,target\n", "edgelist", "a-source a-target"),
    ("3 2\n1 2\n1 3\n", "edgelist", NUMBERS),
    ("3\n1 2 3\n2 1 3\n3 1 2\n", "adjlist", NUMBERS),
    ("0 2 1 2\n1 1 0\n2 1 0\n", "adjlist", "0-1 0-2"),
    ('"7" "8"\n"1" 2 0\n"2" 1 3\n', "biadjacency", "1-7 2-7 2-8"),
    ("site,plant,pollinator\nA,rose,bee\nA,iris,bee\n", "edgelist", "bee-iris bee-rose"),
    (
        ",,Plant,Aa,Bb,Cc\n,,,p,q,r\nGenus,Species,no.,1,2,3\n"
        "Apis,s,1,1,0,4\nApis,t,2,0,2,0\nOsmia,s,3,0,0,1\n",
        "biadjacency",
        "Aa p-Apis s Apis s-Cc r Apis t-Bb q Cc r-Osmia s",
    ),
    ("0 1\n1 2\n2\n", "adjlist", "0-1 1-2"),
    ("0,1,2\n1\n2\n3\n4\n", "adjlist", "0-1 0-2 3 4"),
    ("a b,2\nc,{}\nd,{'w': 1}\n", "multiline-adjlist", "a b-c a b-d"),
    ("0: [1, 2]\n1: [2]\n2: []\n", "adjlist", FROM_ZERO),
    ("0:1,2\n1:2\n", "adjlist", FROM_ZERO),
    ("a:b,c\nb:c\nc:\n", "adjlist", ABC),
    ("A B: C D, E F\nC D: E F\n", "adjlist", "A B-C D A B-E F C D-E F"),
    ("a -- b -- c -- a;\nd\n", "adjlist", ABC + " d"),
    ('node,neighbors\na,"b,c"\nb,c\n', "adjlist", ABC),
    ("1 2 3\n0 2\n0 1\n0\n", "adjlist-unlabelled", "0-1 0-2 0-3 1-2"),
    ("# a\nb\nc\n# b\nc\n# d\n", "lgl", ABC + " d"),
    ("# a\nb 1\nc 1\n# b\nc 2\n", "lgl", ABC),
    ("a pp b c\nb pd c\nd\n", "sif", ABC + " d"),
    ("a to b c\na to d\nb to c d\nc to d\n", "sif", "a-b a-c a-d b-c b-d c-d"),
    ("1\n2\n3\n#\n1 2\n2 3 a label\n", "tgf", "1-2 2-3"),
    ("1 New York\n2 Rome\n3 Oslo\n#\n1 2\n", "tgf", "New York-Rome Oslo"),
    ("source,target,weight\na,b,1\nb,c,0\nc,d,2\nd,a,0\n", "edgelist", "a-b a-d b-c c-d"),
    ("a,b,3,0,0\nb,c,0,1,0\nc,a,0,0,2\n", "edgelist", ABC),
    ("ann,bob,3,4,5\ncy,di,1,1,1\nann,di,2,2,2\n", "edgelist", "ann-bob ann-di cy-di"),
    ("ann,bob,3,0,0\ncy,di,0,1,0\nann,di,0,0,2\n", "edgelist", "ann-bob ann-di cy-di"),
    ("a,3,4,5\nb,6,7,8\n", "edgelist", "3-a 6-b"),
    (
        "genus,species,bee,ant,fly\nRosa,a,1,0,1\nRosa,b,0,1,1\nIris,a,1,0,0\n",
        "biadjacency",
        "Iris a-bee Rosa a-bee Rosa a-fly Rosa b-ant Rosa b-fly",
    ),
    (",7,8\n1,3,0\n2,1,2\n", "biadjacency", "1-7 2-7 2-8"),
    (",a,b,c\n1,3,0,1\n2,0,2,0\n", "biadjacency", "1-a 1-c 2-b"),
    (",a,b,c,d,e,f,g\n1,2,2,2,2,2,2,2\n", "biadjacency", "1-a 1-b 1-c 1-d 1-e 1-f 1-g"),
    ("plant,site,n1\nrose,1,5\niris,2,6\n", "edgelist", "1-rose 2-iris"),
    ("ant,bee,fly,plant\n0,1,1,rose\n1,0,1,iris\n0,0,0,lily\n", "biadjacency", WEB + " lily"),
    ("[[], [2], [1]]", "adjlist-unlabelled", "1-2 0"),
]

# Each is read so, with a warning that holds these words.
ASSUMED = [
    ("0 1 2\n1 2\n2 3\n3 0\n", "0-1 0-2 0-3 1-2 2-3", "looks directed"),
    ("[[1, 2], [2], []]", FROM_ZERO, "looks directed"),
    ('[["a", ["b", "c"]], ["b", ["c"]]]', ABC, "looks directed"),
    ('{"0": [1, 2], "1": [2]}', FROM_ZERO, "looks directed"),
    ('{"a": {"b": 1, "c": 2}, "b": {"c": 1}}', ABC, "looks directed"),
    ('{"a": [["b", 5], ["c", 1]], "b": [["c", 2]], "c": []}', ABC, "looks directed"),
    ("{0: [1, 2], 1: {2}, 2: ()}", FROM_ZERO, "looks directed"),
    ("a -> b\nb -> c\nc -> a\n", ABC, "directed"),
    ("a->b\nb->c\nc->a", ABC, "directed"),
    ("a -> b [weight=2];\nb <- c\n", "a-b b-c", "directed"),
    ("New York -> Rome\nRome -> Oslo, Bern\n", "Bern-Rome New York-Rome Oslo-Rome", "directed"),
    ("0 -> 1 2\n1 -> 2\n2 ->\n", FROM_ZERO, "directed"),
    ("My graph\na -- b\nb -- c\n", "a-b b-c", "title"),
    ("4 4 0\n2\n3 4\n1\n\n", "1-2 1-3 2-3 2-4", "directed"),
    ("3 2 010 2\n1 1 2\n2 2 1 3\n3 3 2\n", "1-2 2-3", "the first was used"),
    ("4 9\n2 3 4\n1 3\n1 2\n1\n", "1-2 1-3 1-4 2-3", "declares 9 edges"),
    ("5 3\na b 1\nb c 1\nc a 1\n", ABC, "5 vertices are declared"),
    (STAMP + "a b c\nb c\n", ABC, "'c' has none"),
    ("Survey\na pp b\nb pp c\n", "a-b b-c Survey", "--format sif"),
    ("1 Ann\n2 Ann\n#\n1 2\n", "1-2", "share a label"),
    ("Where,,What\nplant,bee,n\nrose,ant,2\niris,ant,1\n", "ant-iris ant-rose", "title"),
    ("source,target\n(id),(id)\n1,2\n2,3\n", "(id)-(id) 1-2 2-3", "unlike the others"),
    ("id,u,v\n1,1,2\n2,2,3\nTotal,3,5\n", "1-2 2-3 3-5", "unlike the others"),
    ("Ann,Bob\nBob,Cid\nCid,ANN\n", "ANN-Cid Ann-Bob Bob-Cid", "two vertices"),
    ("11,12\n12,13\n13,1.1E+01\n", "1.1E+01-13 11-12 12-13", "two vertices"),
    (
        "ann bob old friend\nbob cy new foe\nann cy old foe\n",
        "ann-bob ann-cy bob-cy",
        "left out: 3, 4",
    ),
    (",bee,ant,fly,Colour\nrose,1,0,1,red\niris,0,1,1,blue\n", WEB, "holds text"),
    (",bee,ant,fly,Abundance\nrose,1,0,1,9\niris,0,1,1,7\n", WEB, "totals"),
    (
        ",a,b,c,d\nw,1,0,0,2\nx,0,1,0,0\nu,0,0,1,0\nv,1,0,0,0\nGesamt,2,1,1,2\n",
        "a-v a-w b-x c-u d-w",
        "totals",
    ),
    (
        ",,Apis,Bombus,Osmia\n,,sp,sp,sp\nRosa,sp,1,0,1\nIris,sp,0,1,1\n",
        "Apis sp-Rosa sp Bombus sp-Iris sp Iris sp-Osmia sp Osmia sp-Rosa sp",
        "one column labels",
    ),
    ("011\n101\n110\n", FROM_ZERO, "symmetric"),
    (
        ",Abundance,a,b\nAbundance,0,3,4\nrose,5,1,0\niris,6,1,2\n",
        "a-iris a-rose b-iris",
        "summary",
    ),
    ("7,8,9,5\n0,2,0,0\n2,0,3,0\n0,3,0,0\n0,0,0,0\n", "7-8 8-9 5", "symmetric"),
    ("7,0,2,0,0\n8,2,0,3,0\n9,0,3,0,0\n5,0,0,0,0\n", "7-8 8-9 5", "symmetric"),
    ("0;2;5;0\n2;0;1;0\n5;1;0;0\n0;0;0;0\n", FROM_ZERO + " 3", "symmetric"),
    ("0 8 7 1\n8 0 0 0\n7 0 0 0\n1 0 0 0\n", "0-1 0-2 0-3", "symmetric"),
    (
        "0,0,1,1\n1,0,0,0\n2,1,0,0\n3,0,0,0\n",
        "0-column:1 0-column:2 2-column:0 1 3",
        "4 rows and 3 columns",
    ),
]

COUNTS = "column:0-row:0 column:0-row:1 column:1-row:1 column:2-row:0"

# The file's warning or refusal names this option, and following it gives this graph.
ADVISED = [
    ("3 0 2\n1 4 0\n", "--format biadjacency", COUNTS),
    ("[[3, 0, 2], [1, 4, 0]]", "--format biadjacency", COUNTS),
    ("1,1,0,lily\n1,0,1,rose\n0,1,0,iris\n", "--format biadjacency", 5),
    ("1 2 3\n2 3\n3\n1\n", "--format adjlist-unlabelled", 6),
    (
        "f,g,a,b,c\np,q,2,0,0\np,r,0,3,0\ns,t,0,0,4\nu,v,0,1,bad\n",
        "--format edgelist",
        "p-q p-r s-t u-v",
    ),
    ("5 2 1\n3 4 7\n", "--format biadjacency", 6),
    ("0 1 0\n2 0 0\n3 2 1\n", "--format biadjacency", 5),
    ("2.8 5.6\n0.2 0\n", "--format biadjacency", 3),
    ("3 4 5 6 7 8 9\n" * 3, "--format biadjacency", 21),
    ("0.5 2 3\n1.5 0 1\n2 2 2\n4 4 4\n", "--format biadjacency", 11),
    (",a,b\n0,0.5,0\n1,1.5,2\n", "--format biadjacency", "0-a 1-a 1-b"),
    (",a,b,c\n0,5,1,2\n1,1,5,2\n", "--format biadjacency", 6),
    ("rose,2,0\niris,0,3\n", "--format biadjacency", "column:0-rose column:1-iris"),
    ("site,a,b\n1,2,0\n2,0,3\n3,1,1\n", "--format biadjacency", "1-a 2-b 3-a 3-b"),
    ("kind,name,a,b,c\np,q,2,0,0\np,r,0,3,0\ns,q,0,0,4\n", "--format biadjacency", 3),
    ("p,q,2,0,2,0,2,0\np,r,0,3,0,3,0,3\ns,q,1,1,1,1,1,1\n", "--format biadjacency", 12),
    ("0 1 1\n1 0 1\n1 1 0\n", "--format biadjacency", 6),
    ("0 1 0\n0 0 1\n1 0 0\n", "--format adjacency", FROM_ZERO),
    ("%%MatrixMarket matrix array real symmetric\n2 2\n1\n1\n1\n", "--two-mode", 4),
    ("2 2 3\n1 1\n1 2\n2 2\n", "--two-mode", "column:1-row:1 column:2-row:1 column:2-row:2"),
    (",a,b\nAbundance,2,3\nrose,1,0\n", "--format biadjacency-labelled", 3),
    (",a,b,c\nSize,2.5,3,7\nx,1,0,1\ny,0,1,1\nz,1,1,0\n", "--format biadjacency-labelled", 9),
    ("a b c\nb c d\nc d a\nd a b\n", "--format adjlist", "a-b a-c a-d b-c b-d c-d"),
    ("1 2 3\n2 3 4\n3 4 5\n4 5 1\n5 1 2\n", "--format adjlist", 10),
    ("a b\na c\nd\n", "--format adjlist", "a-b a-c d"),
    ("a b\nc\n", "--format adjlist", "a-b c"),
    ("1 2 3\n1 4\n2 3 4 5\n", "--format adjlist", "1-2 1-3 1-4 2-3 2-4 2-5"),
    ("Ann Bob Cid\nBob Cid Dee\nCid Ann\n", "--format adjlist", 4),
    ("1 -> 2 5\n2 -> 3 4\n", "--format adjlist", "1-2 1-5 2-3 2-4"),
    ("a b c d\nb c\nd c\n", "--format edgelist", "a-b b-c c-d"),
    ("1\t2,3\n2\t3\n", "--format edgelist", "1-2,3 2-3"),
    ("0 1:0.5 2:0.3\n1 2:0.1\n", "--format edgelist", "0-1:0.5 1-2:0.1"),
    ("4 4\n1 2\n2 3\n3 4\n4 1\n", "--format edgelist", "1-2 1-4 2-3 3-4 4-4"),
    ("6 5 5\n2 3 2\n3 4 4\n6 1 3\n4 5 6\n1 2 6\n", "--format edgelist", 6),
    ("[[1, 4], [0, 2], [1, 3], [2, 4], [0, 3]]", "--format edgelist", "0-2 0-3 1-3 1-4 2-4"),
    ("a,x,1\na,y,0\nb,x,2\nb,y,3\n", "--format edgelist", "a-x a-y b-x b-y"),
    ("user,film\n1,1\n1,2\n", "--format edgelist", "1-1 1-2"),
    ("1 2\n2 3\n3 1\n#\n1 3\n", "--format edgelist", NUMBERS),
    ("# a\nb 0.5\nc 1.5\n", "--format edgelist", "0.5-b 1.5-c"),
    ("[[3, 1, 2], [0, 4, 5]]", "--format biadjacency", 5),
    ("0 0 1 1 2\n1 2 2 3 3\n", "--format biadjacency", 8),
    ("0 0 1\n1 2 2\n", "--format edge-index", FROM_ZERO),
    ("50 50 70 70 90\n70 90 90 10 10\n", "--format edge-index", 5),
    ("9 3\n1 2\n2 3\n3 1\n", "--format edgelist-counted", NUMBERS + " 4 5 6 7 8 9"),
    ("3 2 3\n1 1 5\n2 2 5\n3 1 5\n", "--format mtx", 3),
    ("[[1, 2], [2], [0]]", "--format adjlist-unlabelled", FROM_ZERO),
    ("# 0\n5 3\n6 1\n# 1\n5 2\n", "--format lgl", "0-5 0-6 1-5"),
    ("1 2\n2 3\n3 3\n#\n1 3\n2 4\n", "--format tgf", 2),
    ("ann,bob\ncy,di\n", "--format edgelist-header", "cy-di"),
    ("u,v\na,b\nb,c\n", "--format edgelist-no-header", "a-b b-c u-v"),
    ("u,v,value\na,b,1\na,c,0\na,d,0\nb,c,1\nb,d,0\nc,d,1\n", "--format long", "a-b b-c c-d"),
    (
        "u,v,weight\n"
        + "".join(f"{u},{v},{u != 1 or v != 7:d}\n" for u in (1, 2, 3) for v in (7, 8, 9)),
        "--format long",
        8,
    ),
    ("club,pupil\n1,1\n1,2\n", "--two-mode", "club:1-pupil:1 club:1-pupil:2"),
    ("plant,animal\nsp,sp\n", "--two-mode", "animal:sp-plant:sp"),
    ("1,5,6\n2,6,7\n3,7,5\n4,5,8\n", "--columns 2,3", "5-6 5-7 5-8 6-7"),
    ("10 5 6\n20 6 7\n30 7 5\n40 5 8\n", "--columns 2,3", "5-6 5-7 5-8 6-7"),
    ("7,ann,oak\n3,ann,elm\n9,bob,oak\n", "--columns 2,3", "ann-elm ann-oak bob-oak"),
    ("a likes b\nb likes c\nc knows a\na likes d\n", "--columns 1,2", "a-likes b-likes c-knows"),
    ("t\tup\tg\nt\tup\th\ns\tup\tg\n", "--columns 1,2", "s-up t-up"),
    ("".join(reversed(TIMES.splitlines(keepends=True))), "--columns 2,3", 5),
    (TIMES, "--columns 1,2", 8),
    ('{"p": ["a", "b"], "q": ["c", "d"]}', "--columns 1,2", "a-c b-d"),
]

STEERED = [
    ("0 1 1\n0 0 1\n0 0 1\n", {"directed": True}, "0-1 0-2 1-2 2-2"),
    ("id,a,b\n1,x,y\n2,y,z\n", {"columns": "a,b"}, "x-y y-z"),
    ("Gene A,n,Gene B\nx,1,y\n", {"columns": "gene_b, gene a"}, "x-y"),
    ('"a,b",c\nx,y\n', {"columns": '"a,b",c'}, "x-y"),
    ("# p q r\n1 2 3\n", {"columns": "p,r"}, "1-3"),
    ("source,target,other\na,b,c\n", {"columns": "1,3"}, "a-c"),
    ("0 1 1\n1 0 2\n", {"columns": "1,3"}, "0-1 1-2"),
    ('[{"p": 1, "q": 2, "r": 3}, {"p": 2, "q": 2, "r": 3}]', {"columns": "p,r"}, "1-3 2-3"),
    ("id,label\n1,2\n", {"columns": "1,2"}, "1-2"),
    ("1 1\n1 2\n", {"two_mode": True}, "left:1-right:1 left:1-right:2"),
    ("[[1, 1], [1, 2]]", {"two_mode": True}, "left:1-right:1 left:1-right:2"),
    ("1: 1 2\n2:\n", {"two_mode": True}, "left:1-right:1 left:1-right:2 left:2"),
    (",a,b\na,0,1\nb,1,0\n", {"two_mode": True}, "column:a-row:b column:b-row:a"),
    ("u,v,n\n1,1,2\n1,2,0\n", {"two_mode": True}, "u:1-v:1 v:2"),
    ("2 1\n2\n1\n", {"format": "metis"}, "1-2"),
    ("a 1\nb\nb 0\n", {"format": "multiline-adjlist"}, "a-b"),
    ("a b c\n", {"format": "sif"}, "a-c"),
    ("A_\n", {"format": "g6"}, "0-1"),
    ("p tw 2 1\n1 2\n", {"format": "gr"}, "1-2"),
]

NAMED = [
    ("x.sif", "New York\tnear\tRome\tOslo\nBern\n", "New York-Oslo New York-Rome Bern"),
    ("x.adjlist", "1 2 3\n4 5 6\n", "1-2 1-3 4-5 4-6"),
    ("x.tgf", "1 Ann\n2 Bob\n", "Ann Bob"),
    ("x.lgl", "# a\nb 1\n", "a-b"),
    ("x.metis", "3 1\n2\n1", "1-2 3"),
]

BROKEN = [
    ("Ann Lee E1\nAnn Lee E2\nBob Ray E1\nBob Ray E2\n", 1, "labels with spaces"),
    ("7 11\n2 3 4 5 6 7\n1 3 6\n1 2 4\n1 3\n1\n", 1, "as METIS"),
    ("Ann Lee Bob Ray\nAnn Lee Cy Fox\nBob Ray Cy Fox\n", 1, "labels with spaces"),
    ("Ann Lee Bob Ray\nCy Fox Di\n", 1, "labels with spaces"),
    ("# nothing\n", 1, "no graph"),
    ("just some words\n", 1, "prose"),
    ("Rome Oslo\nBern New Oslo\nRome Bern\n", 2, "labels with spaces"),
    ("node 1 node 2\nnode 2 node 3\nnode 3 node 1\n", 1, "labels with spaces"),
    (STAMP + "Ann Lee Bob Ray\nBob Ray\nAnn Fox Bob Ray\n", 4, "labels with spaces"),
    ("edge(a, b).\nedge(b, c).\n", 1, "format that is not read"),
    ("a->b,c\nc,b->a\n", 1, "format that is not read"),
    ("5 9\n1 2 7\n2 3 1\n3 4 2\n", 1, "ends after 3 of the 9"),
    ("0: (1, 5) [2]\n1: [2] 3\n", 1, "no plain vertex"),
    ("".join(f"{n} -> {n + 1}\n" for n in range(20)) + "7 8\n", 21, "lacks the mark"),
    ("id,label\n1,Ann\n2,Bob\n", 1, "describes vertices"),
    ("".join(f"{n},v{n}\n" for n in range(20)) + "source,target\n1,2\n", 21, "second table"),
    ("plant,bee,visits\nrose,ant,0\nrose,fly,many\niris,ant,2\n", 3, "not a count"),
    ("[[0 1 ... 0]\n [1 0 ... 1]]\n", 1, "shortened"),
    ("[(1, 2),\n (2, 3)\n", 2, "never closed"),
    ('{"a": [null], "b": [{}]}', 1, "no lists of neighbours"),
]


@pytest.mark.parametrize(("text", "format", "expected"), PLAIN)
def test_a_clear_file_is_read_without_remark(text, format, expected):
    found = graph(text)
    assert (account_of(records(text)[0])["format"], found.warnings) == (format, ())
    assert sketch(found) == expected


@pytest.mark.parametrize(("text", "format", "expected"), GUESSED)
def test_a_guess_is_assumed(text, format, expected):
    found = graph(text)
    assert (account_of(records(text)[0])["format"], sketch(found)) == (format, expected)
    assert_is_confirmed(text, found)


@pytest.mark.parametrize(("text", "expected", "words"), ASSUMED)
def test_an_assumption_is_told(text, expected, words):
    found = graph(text)
    assert warned(found, words), found.warnings
    assert sketch(found) == expected


@pytest.mark.parametrize(("text", "option", "expected"), ADVISED)
def test_following_the_advice_gives_the_graph(text, option, expected):
    (first,) = outcomes(text)
    (wanted,) = advice_in(option)
    assert wanted in advice_in(first), first
    found = graph(text, **wanted)
    assert (found.edges if isinstance(expected, int) else sketch(found)) == expected
    assert wanted not in advice_in(found)
    for other in advice_in(first):  # No advice leads to a refusal.
        graph(text, **other)


def test_every_format_that_a_message_advises_is_followed_by_a_test():
    sources = Path(formats.__file__).parent.rglob("*.py")
    text = "".join(path.read_text() for path in sources if "legacy" not in path.parts)
    text = text.replace("{format=", "--format ")
    followed = {option.split()[-1] for _, option, _ in ADVISED}
    # These are always certain or silent, so no message names them. They can still be chosen.
    never_rivals = {"metis", "multiline-adjlist", "sif"}
    assert set(re.findall(r"--format ([\w-]+)", text)) - followed == never_rivals


@pytest.mark.parametrize(("text", "line", "cause"), BROKEN)
def test_a_file_that_no_reading_explains_is_refused(text, line, cause):
    message = refusal(text)
    assert message.startswith(f"input, line {line}: ") and cause in message


@pytest.mark.parametrize(("text", "options", "expected"), STEERED)
def test_options_steer_the_reading(text, options, expected):
    assert sketch(graph(text, **options)) == expected


@pytest.mark.parametrize(("name", "text", "expected"), NAMED)
def test_an_extension_is_evidence(name, text, expected):
    found = graph(text, name)
    assert (sketch(found), found.warnings) == (expected, ())


@pytest.mark.parametrize(
    "options",
    [
        {"format": "docx"},
        {"columns": "a"},
        {"columns": "a,a"},
        {"columns": "a,b,c"},
        {"columns": "a,b", "format": "biadjacency"},
        {"two_mode": True, "format": "adjacency"},
    ],
)
def test_options_that_make_no_sense_are_refused(options):
    with pytest.raises(ValueError, match=r"format|columns"):
        ReadOptions(**options)


def test_a_missing_column_is_refused_with_those_that_there_are():
    assert "no column 'w'; the table has 2 columns: 'u', 'v'" in refusal(
        "u,v\n1,2\n", columns="u,w"
    )
    assert "no column '3'" in refusal("1 2\n", columns="1,3")


@pytest.mark.parametrize("format", FORMAT_BY_NAME)
def test_every_name_of_a_format_has_a_reader(format):
    assert outcomes("1 2\n2 3\n", format=format)


@pytest.mark.parametrize(
    ("last", "format"),
    [("1 2 3 4\n5 6 7\n", "edgelist"), ("9999\n", None), ("#\n1 2\n", "tgf")],
)
def test_the_end_of_a_long_file_counts_as_much_as_its_start(last, format):
    text = "".join(f"{n % 700} {n + 1000}\n" for n in range(700 if format else 2000)) + last
    (record,) = records(text)
    assert account_of(record)["format"] == format
    assert format is None or is_assumed(formats.parse(record))


def test_two_very_long_rows_are_an_edge_index_and_a_wide_block_is_a_matrix():
    found = graph(LONG_EDGE_INDEX)
    assert (found.vertices, found.edges) == (201, 200)
    assert (graph(WIDE_COUNTS).vertices, graph(WIDE_COUNTS).edges) == (10, 18)


@pytest.mark.parametrize(
    "text",
    [
        "0: 1 2\n1: 0 2\n2: 0 1\n\n0: 1\n1: 0\n",
        "\nGraph 1, order 3.\n  0 : 1 2;\n  1 : 0 2;\n  2 : 0 1;\n\n"
        "Graph 2, order 2.\n 0 : 1;\n 1 : 0;\n",
        "0 1 1\n1 0 1\n1 1 0\n\n0 1\n1 0\n",
        "Graph 1, order 3.\n011\n101\n110\n\nGraph 2, order 2.\n01\n10\n",
    ],
)
def test_a_catalogue_with_empty_lines_between_its_graphs_is_a_collection(text):
    assert list(map(sketch, outcomes(text))) == [FROM_ZERO, "0-1"]


@pytest.mark.parametrize("options", [{"format": "edgelist"}, {"columns": "1,2"}])
def test_arrows_are_told_under_an_option_too(options):
    found = graph("a -> b\nb -> c\n", **options)
    assert sketch(found) == "a-b b-c" and warned(found, "directed")
    assert graph("# a -> b\na -- b\n", **options).warnings == ()


def test_a_zero_far_below_the_sample_makes_a_long_table():
    rows = [f"p{p},a{a},{p < 29:d}\n" for p in range(30) for a in range(30)]
    found = graph("plant,animal,value\n" + "".join(rows))
    assert (found.vertices, found.edges) == (60, 29 * 30)


def test_each_sign_decides_some_sample(monkeypatch):
    """A sign that decides nothing is dead, or hidden by one above it."""
    undecided = set()

    def watched(sign, key):
        def holds(subject):
            found = sign.holds(subject)
            if found:
                undecided.discard(key)
            return found

        undecided.add(key)
        return sign._replace(holds=holds)

    for found in pkgutil.walk_packages(readings.__path__, f"{readings.__name__}."):
        module = importlib.import_module(found.name)
        for name, signs in vars(module).items():
            if name.endswith("SIGNS"):
                keys = [(found.name.rpartition(".")[2], name, sign.words) for sign in signs]
                monkeypatch.setattr(module, name, list(map(watched, signs, keys)))
    cases = PLAIN + GUESSED + ASSUMED + ADVISED + BROKEN
    for text, *_ in (
        cases
        + test_tables.PLAIN
        + test_tables.GUESSED
        + test_tables.ASSUMED
        + test_tables.AMBIGUOUS
    ):
        outcomes(text)
    for square in "0 2 0\n0 0 1.5\n4 0 0\n", "1 2 0\n0 0 3\n4 0 0\n":
        outcomes(square, arcs=True)
    for text, options, _ in STEERED:
        outcomes(text, **options)
    for text in (LONG_EDGE_INDEX, WIDE_COUNTS):
        outcomes(text)
    for name, text, _ in NAMED:
        outcomes(text, name)
    for path in INPUTS.glob("*.*"):
        outcomes(path.read_bytes(), path.name)
    assert not undecided, "\n".join(map(str, sorted(undecided)))
