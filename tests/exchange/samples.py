"""Small networks in MATPOWER's and PSS/E's formats, with one of each awkward element."""

MATPOWER = """function mpc = four
% Four buses; mpc.bus = [9];
mpc.version = '2';
mpc.baseMVA = 50;
%{
mpc.baseMVA = 1;
%}
mpc.bus = [
    1   3   0   0   0   0   1   1   0   230 1   1.1 0.9;
    20  1   90  30  0   19  1   1   0   230 1   1.1 0.9;  % a load
    3,  1, -10, 2,  0,  0,  2,  1,  0,  ...
        115, 1, 1.05, 0.95
    4   4   5   0   0   0   1   1   0   230 1   1.1 0.9;
];
mpc.gen = [
    1   0   0   Inf -30 1.02    100 1   200 10;
    20  0   0   30  -30 1       100 0   50  0;
    3   0   0   30  -30 1       100 1   40  0;
];
mpc.branch = [
    1   20  0.01    0.1     0.02    100 120 0   0       0   1;
    1   20  0       -0.5    0       0   0   0   0       0   1;
    20  3   0       2e-1    0       60  0   0   0.98    -3  1;
    1   3   0       0       0       60  0   0   0       0   1;
    1   3   0       0.3     0       60  0   0   0       0   0;
    1   4   0       0.3     0       60  0   0   0       0   1;
];
mpc.gencost = [
    2   0   0   3   0.01    20  100 0;
    2   0   0   2   35      0   0   0;
    1   0   0   2   0       0   40  1000;
];
mpc.dcline = [1 3 1 10 9 0 0 1 1 -15 25 0 0 0 0 0 0];
mpc.bus_name = {'Plant 50%'; 'O''Higgins'; 'Peñón'; 'Old'};
"""


def psse(version):
    """The same case in each version."""

    def since(first, text):
        return text if version >= first else ""

    def rates(normal, emergency):
        return f"{normal},{emergency},0" + since(34, ",0" * 9)

    name, regulated = since(34, "'a line',"), since(35, "0,")
    shunt = (
        "2,'1',1,0,1,1.1,0.9,0,0,100,'',0, 1,2,10, 1,1,-15"
        if version >= 35
        else "2,1,0,1,1.1,0.9,0,100,'',0, 2,10, 1,-15"
    )
    return f"""{since(34, "@!IC,SBASE,REV" + chr(10))}0, 100.0, {version}, 0, 1, 60.0 / a comment
A title, with 'a quote

{since(34, "GENERAL, THRSHZ=0.0001" + chr(10) + "0 / END OF SYSTEM-WIDE DATA")}
1,'NORTH, A/B',230.0,3,1,1,1,1.0,0.0
2 'SOUTH' 230.0 1 1 1 1 1.0 0.0
3,'CITY',115.0,1,2
4,'TERTIARY',13.8
5,'OLD',230.0,4
0 / END OF BUS DATA
2,'1',1,,,40.0,10.0
2,'2',1,1,1,20.0,5.0,3.0,1.0,2.0,-4.0
3,'1',0,1,1,99.0,0.0
3,'2',1,1,1,30.0,0.0
0 / END OF LOAD DATA
3,'1',1,0.0,12.0
0 / END OF FIXED SHUNT DATA
1,'1',80,0,60,-40,1.03,0,{regulated}150,0,1,0,0,1,1,100,140,20
1,'2',0,0,60,-40,1.03,0,{regulated}150,0,1,0,0,1,0,100,70,0
0 / END OF GENERATOR DATA
1,-2,'1',0.01,0.1,0.04,{name}{rates(150, 180)},0,0,0,-0.2,1,1,75.0
1,2,'2',0.01,0.1,0.04,{name}{rates(0, 0)},0,0,0,0,0
0 / END OF BRANCH DATA
{since(34, f"1,2,'1',0.0001,{rates(0, 0)},0,1,1,2" + chr(10) + "0 / END OF SWITCHING DEVICE DATA")}
2,3,0,'1',2,2,1,0,0,2,'T',1
0.0,0.12,60.0
241.5,230,30.0,{rates(60, 66)}
112.7,115
1,3,4,'1',1,3,1,0,0,2,'T3',1
0,0.10,100,0,0.08,50,0,0.12,50
1.0,0,0,{rates(100, 0)}
1.0,0,0,{rates(80, 0)}
1.0,0,0,{rates(30, 0)}
0 / END OF TRANSFORMER DATA
1,1,0,10,'AREA'
0 / END OF AREA DATA
'LINK',2,5.0,200,250
1,2,20,5
3,2,20,5
0 / END OF TWO-TERMINAL DC DATA
0 / END OF VSC DC DATA
0 / END OF IMPEDANCE CORRECTION DATA
0 / END OF MULTI-TERMINAL DC DATA
0 / END OF MULTI-SECTION LINE DATA
0 / END OF ZONE DATA
0 / END OF INTER-AREA TRANSFER DATA
0 / END OF OWNER DATA
0 / END OF FACTS DEVICE DATA
{shunt}
0 / END OF SWITCHED SHUNT DATA
Q
"""
