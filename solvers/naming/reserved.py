"""The names that no formula or plug-in can take: those of the first release's built-ins.

Nothing is ever added here. Users' stored code may already use the name of a later built-in, and must go on
working, so it takes that built-in's place.
"""

_LISTS = {
    "method": """
        htt prp-hrm awhcg dp hfp sd fr cd dy prp prp+ ls hs hs+ ban daniel wyl ywh hrm rmil rmil+ ba hz dk
        dl dl+ dhsdl dlsdl ymprp ts hus gn hdy lscd mlscd mmdl hybrid jhj-n hfrba jjsl ttfr ttdy wu kou-dai
        threecg mbfgs nprp+ nhs+ lbfgs scipy-cg scipy-lbfgsb cg-descent
    """,
    "line search": """
        armijo grippo-lucidi wolfe strong-wolfe hager-zhang exact
    """,
    "problem": """
        bdqrtic arwhead nondia nondquar eg2 liarwhd indef sinquad gen-tridiagonal-2 dqdrtic
        broyden-tridiagonal broyden-tridiagonal-interior perturbed-tridiagonal-quadratic bdexp curly20
        cragglvy broyden-banded ext-freudenstein-roth ext-rosenbrock ext-white-holst ext-beale
        ext-tridiagonal-1 ext-tet diagonal-4 ext-himmelblau ext-psc1 sincos ext-powell ext-bd1 ext-maratos
        ext-cliff ext-wood ext-hiebert ext-ep1 ext-denschnb ext-denschnf himmelbg himmelbh ext-denschna
        ext-denschnc shallow ext-powell-quadratic gen-rosenbrock gen-tridiagonal-1 gen-white-holst gen-psc1
        ext-tridiagonal-2 fletcbv3 fletchcr tridia engval1 edensch cube explin1 explin2 genhumps mccormck
        nonscomp dixon3dq biggsb1 cosine sine gen-quartic engval8 sine-square-2 ext-dixon ext-trigonometric
        ext-penalty perturbed-quadratic perturbed-quadratic-diagonal ext-qp1 ext-qp2 arglinb arglinc vardim
        full-hessian-fh3 penalty-1 ackley ackley-pi raydan-1 raydan-2 diagonal-1 diagonal-2 diagonal-3 hager
        diagonal-5 quadratic-qf1 quadratic-qf2 almost-perturbed-quadratic power quartc diagonal-6 diagonal-7
        diagonal-8 diagonal-9 linear-perturbed sphere sum-squares quartic quartc-cute rastrigin dixmaana
        dixmaanb dixmaanc dixmaand dixmaane dixmaanf dixmaang dixmaanh dixmaani dixmaanj dixmaank dixmaanl
        full-hessian-fh1 full-hessian-fh2 partial-perturbed-quadratic staircase-1 staircase-2 harkerp2
        three-hump-camel six-hump-camel leon treccani zettl booth matyas colville goldstein-price
        helical-valley shubert portfolio-idx7 portfolio-jse20
    """,
    "suite": """
        andrei htt prp-hrm awhcg dp hfp
    """,
}
RESERVED = {(kind, name) for kind, names in _LISTS.items() for name in names.split()}
