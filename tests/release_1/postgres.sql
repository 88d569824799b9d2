-- A dump of a database that the first release made. Never edit or remake it.
CREATE TABLE public.experiment_jobs (
    experiment_id integer NOT NULL,
    ordinal integer NOT NULL,
    job_id integer NOT NULL
);


CREATE TABLE public.experiments (
    id integer NOT NULL,
    name text NOT NULL,
    command text NOT NULL,
    spec json NOT NULL,
    imported boolean NOT NULL,
    recency integer NOT NULL,
    created_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    cancelled_at timestamp with time zone
);


CREATE SEQUENCE public.experiments_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE public.experiments_id_seq OWNED BY public.experiments.id;


CREATE TABLE public.heartbeats (
    experiment_id integer NOT NULL,
    worker text NOT NULL,
    refusal text NOT NULL,
    joined_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    seen_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL
);


CREATE TABLE public.identity (
    id text NOT NULL
);


CREATE TABLE public.jobs (
    id integer NOT NULL,
    key text NOT NULL,
    method text NOT NULL,
    problem text NOT NULL,
    start text NOT NULL,
    attempt integer NOT NULL,
    repeats integer NOT NULL,
    traced boolean NOT NULL,
    line_search text,
    code text,
    dim bigint,
    max_iter integer,
    gtol double precision,
    ftol double precision,
    time_limit double precision,
    CONSTRAINT positive_dim CHECK ((dim > 0))
);


CREATE SEQUENCE public.jobs_id_seq
    AS integer
    START WITH 1
    INCREMENT BY 1
    NO MINVALUE
    NO MAXVALUE
    CACHE 1;


ALTER SEQUENCE public.jobs_id_seq OWNED BY public.jobs.id;


CREATE TABLE public.orch_version (
    version_num character varying(32) NOT NULL
);


CREATE TABLE public.outcomes (
    job_id integer NOT NULL,
    status text NOT NULL,
    message text NOT NULL,
    solved integer NOT NULL,
    noi bigint,
    nof bigint,
    ge bigint,
    restarts bigint,
    cpu double precision,
    wall double precision,
    f double precision,
    gnorm double precision,
    provenance_id text,
    finished_at timestamp with time zone DEFAULT CURRENT_TIMESTAMP NOT NULL,
    CONSTRAINT known_status CHECK ((status = ANY (ARRAY['converged'::text, 'small_change'::text, 'max_iter'::text, 'time_limit'::text, 'line_search_failed'::text, 'unbounded'::text, 'nonfinite'::text, 'error'::text, 'crashed'::text]))),
    CONSTRAINT solved_is_a_flag CHECK ((solved = ANY (ARRAY[0, 1])))
);


CREATE TABLE public.provenance (
    id text NOT NULL,
    worker text NOT NULL,
    host text NOT NULL,
    cpu_model text NOT NULL,
    platform text NOT NULL,
    versions text NOT NULL,
    fingerprint text NOT NULL,
    command text NOT NULL
);


CREATE VIEW public.results AS
 SELECT e.name AS experiment,
    j.method,
    j.line_search,
    j.problem,
    j.dim,
    j.start,
    COALESCE(o.status,
        CASE
            WHEN (e.cancelled_at IS NULL) THEN 'pending'::text
            ELSE 'cancelled'::text
        END) AS status,
    o.solved,
    o.noi,
    o.nof,
    o.ge,
    o.cpu,
    o.wall,
    o.f,
    o.gnorm,
    o.restarts,
    p.worker,
    o.message,
    o.finished_at,
    j.gtol,
    j.max_iter,
    j.ftol,
    j.time_limit,
    j.code,
        CASE
            WHEN e.imported THEN 1
            ELSE 0
        END AS imported,
    m.ordinal,
    j.id AS job_id,
    o.provenance_id
   FROM ((((public.experiments e
     JOIN public.experiment_jobs m ON ((m.experiment_id = e.id)))
     JOIN public.jobs j ON ((j.id = m.job_id)))
     LEFT JOIN public.outcomes o ON ((o.job_id = j.id)))
     LEFT JOIN public.provenance p ON ((p.id = o.provenance_id)));


CREATE TABLE public.sources (
    experiment_id integer NOT NULL,
    ordinal integer NOT NULL,
    digest text NOT NULL,
    kind text NOT NULL,
    name text NOT NULL,
    text text NOT NULL
);


CREATE TABLE public.traces (
    job_id integer NOT NULL,
    k bigint NOT NULL,
    nof bigint NOT NULL,
    ge bigint NOT NULL,
    f double precision,
    gnorm double precision,
    step double precision
);


ALTER TABLE ONLY public.experiments ALTER COLUMN id SET DEFAULT nextval('public.experiments_id_seq'::regclass);


ALTER TABLE ONLY public.jobs ALTER COLUMN id SET DEFAULT nextval('public.jobs_id_seq'::regclass);


INSERT INTO public.experiment_jobs VALUES (1, 0, 1);
INSERT INTO public.experiment_jobs VALUES (1, 1, 2);
INSERT INTO public.experiment_jobs VALUES (1, 2, 3);
INSERT INTO public.experiment_jobs VALUES (1, 3, 4);
INSERT INTO public.experiment_jobs VALUES (1, 4, 5);
INSERT INTO public.experiment_jobs VALUES (1, 5, 6);
INSERT INTO public.experiment_jobs VALUES (2, 0, 7);
INSERT INTO public.experiment_jobs VALUES (2, 1, 8);
INSERT INTO public.experiment_jobs VALUES (2, 2, 9);
INSERT INTO public.experiment_jobs VALUES (2, 3, 10);
INSERT INTO public.experiment_jobs VALUES (2, 4, 11);
INSERT INTO public.experiment_jobs VALUES (2, 5, 12);
INSERT INTO public.experiment_jobs VALUES (2, 6, 13);
INSERT INTO public.experiment_jobs VALUES (2, 7, 14);
INSERT INTO public.experiment_jobs VALUES (2, 8, 15);
INSERT INTO public.experiment_jobs VALUES (3, 0, 16);
INSERT INTO public.experiment_jobs VALUES (3, 1, 17);
INSERT INTO public.experiment_jobs VALUES (4, 0, 18);
INSERT INTO public.experiment_jobs VALUES (4, 1, 19);
INSERT INTO public.experiment_jobs VALUES (4, 2, 20);
INSERT INTO public.experiment_jobs VALUES (4, 3, 21);
INSERT INTO public.experiment_jobs VALUES (5, 0, 22);
INSERT INTO public.experiment_jobs VALUES (5, 1, 23);
INSERT INTO public.experiment_jobs VALUES (6, 0, 24);
INSERT INTO public.experiment_jobs VALUES (6, 1, 25);
INSERT INTO public.experiment_jobs VALUES (6, 2, 26);
INSERT INTO public.experiment_jobs VALUES (6, 3, 27);
INSERT INTO public.experiment_jobs VALUES (7, 0, 28);
INSERT INTO public.experiment_jobs VALUES (7, 1, 29);
INSERT INTO public.experiment_jobs VALUES (7, 2, 30);
INSERT INTO public.experiment_jobs VALUES (7, 3, 31);
INSERT INTO public.experiment_jobs VALUES (7, 4, 32);
INSERT INTO public.experiment_jobs VALUES (7, 5, 33);
INSERT INTO public.experiment_jobs VALUES (7, 6, 34);
INSERT INTO public.experiment_jobs VALUES (7, 7, 35);
INSERT INTO public.experiment_jobs VALUES (7, 8, 36);
INSERT INTO public.experiment_jobs VALUES (7, 9, 37);
INSERT INTO public.experiment_jobs VALUES (7, 10, 38);
INSERT INTO public.experiment_jobs VALUES (7, 11, 39);
INSERT INTO public.experiment_jobs VALUES (7, 12, 40);
INSERT INTO public.experiment_jobs VALUES (7, 13, 41);
INSERT INTO public.experiment_jobs VALUES (7, 14, 42);
INSERT INTO public.experiment_jobs VALUES (7, 15, 43);
INSERT INTO public.experiment_jobs VALUES (7, 16, 44);
INSERT INTO public.experiment_jobs VALUES (7, 17, 45);
INSERT INTO public.experiment_jobs VALUES (7, 18, 46);
INSERT INTO public.experiment_jobs VALUES (7, 19, 47);
INSERT INTO public.experiment_jobs VALUES (7, 20, 48);
INSERT INTO public.experiment_jobs VALUES (7, 21, 49);
INSERT INTO public.experiment_jobs VALUES (7, 22, 50);
INSERT INTO public.experiment_jobs VALUES (7, 23, 51);


INSERT INTO public.experiments VALUES (1, 'formula', 'orch submit --name formula --problems raydan-1,tridia --dims 10 --define ''mine(t=0.1) = max(0, HS - t*(g@s)/(d@y))'' --define ''ttprp(restart=2) = HZ*sign; HZ = PRP/restart; sign = 2'' --methods mine,ttprp,hz --workers 1', '{"name": "formula", "dims": [10], "gtol": 1e-06, "max_iter": 10000, "repeat": 1, "trace": false, "methods": ["mine", "ttprp", "hz"], "problems": ["raydan-1", "tridia"]}', false, 1, '2026-12-20 05:17:51.203637+00', NULL);
INSERT INTO public.experiments VALUES (2, 'plugin', 'orch submit --name plugin --plugin solver.py --plugin problem.py --dims 10 --methods spectral,damped-prp,lbfgs --workers 1', '{"name": "plugin", "suite": ["workshop"], "dims": [10], "gtol": 1e-06, "max_iter": 10000, "repeat": 1, "trace": false, "methods": ["spectral", "damped-prp", "lbfgs"]}', false, 2, '2026-12-20 05:18:03.332524+00', NULL);
INSERT INTO public.experiments VALUES (3, 'traced', 'orch submit --name traced --problems ext-rosenbrock --dims 4 --methods dp,prp+ --trace --ftol 1e-14 --workers 1', '{"name": "traced", "dims": [4], "gtol": 1e-06, "max_iter": 10000, "ftol": 1e-14, "repeat": 1, "trace": true, "methods": ["dp", "prp+"], "problems": ["ext-rosenbrock"]}', false, 3, '2026-12-20 05:18:15.866674+00', NULL);
INSERT INTO public.experiments VALUES (4, 'raydan-1-eae8a80f', 'orch submit --problems raydan-1 --dims 10,20 --methods fr,hz --gtol 1e-4 --workers 1', '{"dims": [10, 20], "gtol": 0.0001, "max_iter": 10000, "repeat": 1, "trace": false, "methods": ["fr", "hz"], "problems": ["raydan-1"]}', false, 4, '2026-12-20 05:18:31.738109+00', NULL);
INSERT INTO public.experiments VALUES (5, 'baselines', 'orch submit --name baselines --problems raydan-2 --dims 1000 --methods scipy-cg,hz --workers 1', '{"name": "baselines", "dims": [1000], "gtol": 1e-06, "max_iter": 10000, "repeat": 1, "trace": false, "methods": ["scipy-cg", "hz"], "problems": ["raydan-2"]}', false, 5, '2026-12-20 05:18:49.60689+00', NULL);
INSERT INTO public.experiments VALUES (6, 'theirs', 'orch import theirs.csv --name theirs', '{"files": [{"name": "theirs.csv", "sha256": "535e519fad25bb877ad15a989abb71dd8c7e610d2a5e464cb0a78e18e7b13bd2"}]}', true, 6, '2026-12-20 05:19:08.027633+00', NULL);
INSERT INTO public.experiments VALUES (7, 'half', 'orch submit --name half --problems ext-rosenbrock,raydan-1,tridia,hager,ext-powell,ext-penalty,power,indef,raydan-2,ext-beale,dqdrtic,arwhead --dims 12 --methods hz,dp --workers 1', '{"name": "half", "dims": [12], "gtol": 1e-06, "max_iter": 10000, "repeat": 1, "trace": false, "methods": ["hz", "dp"], "problems": ["ext-rosenbrock", "raydan-1", "tridia", "hager", "ext-powell", "ext-penalty", "power", "indef", "raydan-2", "ext-beale", "dqdrtic", "arwhead"]}', false, 7, '2026-12-20 05:19:15.379872+00', NULL);


INSERT INTO public.identity VALUES ('08674e1f79c14f8488e364ee7762ca17');


INSERT INTO public.jobs VALUES (1, 'b750e5a8674fc5eaa4a5e23578453abd', 'mine', 'raydan-1', 'standard', 1, 1, false, 'strong-wolfe', '24cdd15dc361fe70 8ee21b9d8f4dad53', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (2, '6abf5e9cee1cf9dc1095323ee2059e10', 'ttprp', 'raydan-1', 'standard', 1, 1, false, 'strong-wolfe', '24cdd15dc361fe70 1e8c5d90973711ed', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (3, 'd32ac68a4d8df4d1e338f383b86251aa', 'hz', 'raydan-1', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (4, '3056328887f66680fd5a28b948361d86', 'mine', 'tridia', 'standard', 1, 1, false, 'strong-wolfe', '24cdd15dc361fe70 8ee21b9d8f4dad53', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (5, 'd14f037ac5f0abb36b01f4094104763f', 'ttprp', 'tridia', 'standard', 1, 1, false, 'strong-wolfe', '24cdd15dc361fe70 1e8c5d90973711ed', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (6, '7f8b4e27225d3cb201457896f70d4126', 'hz', 'tridia', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (7, '41d2a85593e9a763fd65a5fc8be66a01', 'spectral', 'springs', 'standard', 1, 1, false, NULL, '24cdd15dc361fe70 38d745623ab360e8 60253d1e38806363', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (8, '841369388ca66ad7af9ee44d8cc1f86a', 'damped-prp', 'springs', 'standard', 1, 1, false, 'bisection', '24cdd15dc361fe70 38d745623ab360e8 60253d1e38806363', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (9, '100500e2d133d9657cd6613671be1769', 'lbfgs', 'springs', 'standard', 1, 1, false, NULL, '24cdd15dc361fe70 60253d1e38806363', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (10, '691f0176508238c78281a93a0137ee09', 'spectral', 'decay-fit', 'standard', 1, 1, false, NULL, '24cdd15dc361fe70 38d745623ab360e8 60253d1e38806363', 2, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (11, '93ecc4e196a7658beaa762f854c4bd25', 'damped-prp', 'decay-fit', 'standard', 1, 1, false, 'bisection', '24cdd15dc361fe70 38d745623ab360e8 60253d1e38806363', 2, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (12, 'aefee16a948ae43f4e00c49d9ff8b79a', 'lbfgs', 'decay-fit', 'standard', 1, 1, false, NULL, '24cdd15dc361fe70 60253d1e38806363', 2, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (13, 'a3697e2a34d33c23cfde4afb969e367e', 'spectral', 'ext-rosenbrock', 'standard', 1, 1, false, NULL, '24cdd15dc361fe70 38d745623ab360e8', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (14, '3d108043f2fe7a4fc72704de36daf7d3', 'damped-prp', 'ext-rosenbrock', 'standard', 1, 1, false, 'bisection', '24cdd15dc361fe70 38d745623ab360e8', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (15, '3e42df7ba343c98bfbc7eddc80b13fee', 'lbfgs', 'ext-rosenbrock', 'standard', 1, 1, false, NULL, '24cdd15dc361fe70', 10, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (16, 'ac77ad4fd0c123059d3c39178d422c34', 'dp', 'ext-rosenbrock', 'standard', 1, 1, true, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 4, 10000, 1e-06, 1e-14, NULL);
INSERT INTO public.jobs VALUES (17, '2ccb0a335ef15f00625cc1725622eb5b', 'prp+', 'ext-rosenbrock', 'standard', 1, 1, true, 'strong-wolfe', '24cdd15dc361fe70', 4, 10000, 1e-06, 1e-14, NULL);
INSERT INTO public.jobs VALUES (18, '5e1b1970cfa60faaeeee080db89e0ef9', 'fr', 'raydan-1', 'standard', 1, 1, false, 'strong-wolfe', '24cdd15dc361fe70', 10, 10000, 0.0001, NULL, NULL);
INSERT INTO public.jobs VALUES (19, '09eeb976459f1d61dc6dcfd05c0db9fb', 'hz', 'raydan-1', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 10, 10000, 0.0001, NULL, NULL);
INSERT INTO public.jobs VALUES (20, '9c77114d3ebddb0da5ac10bd41ee8577', 'fr', 'raydan-1', 'standard', 1, 1, false, 'strong-wolfe', '24cdd15dc361fe70', 20, 10000, 0.0001, NULL, NULL);
INSERT INTO public.jobs VALUES (21, '0a4aba0c61efad0521280eeec1d92d8c', 'hz', 'raydan-1', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 20, 10000, 0.0001, NULL, NULL);
INSERT INTO public.jobs VALUES (22, '66375d5849c3c38f653758682951d17a', 'scipy-cg', 'raydan-2', 'standard', 1, 1, false, NULL, '24cdd15dc361fe70 scipy==1.17.1 numpy==2.4.6', 1000, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (23, '927b8423a7340591da65e23edcb4d166', 'hz', 'raydan-2', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 1000, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (24, 'imported:6:0', 'ours', 'raydan-1', 'standard', 1, 1, false, NULL, NULL, 10, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (25, 'imported:6:1', 'ours', 'tridia', 'standard', 1, 1, false, NULL, NULL, 10, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (26, 'imported:6:2', 'hz', 'raydan-1', 'standard', 1, 1, false, NULL, NULL, 10, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (27, 'imported:6:3', 'hz', 'tridia', 'standard', 1, 1, false, NULL, NULL, 10, NULL, NULL, NULL, NULL);
INSERT INTO public.jobs VALUES (28, '09781175ddd7ac8c075ddd9a09009add', 'hz', 'ext-rosenbrock', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (29, '9324a2b2ea8a96f3d9c5b054b6902d30', 'dp', 'ext-rosenbrock', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (30, '4d6aa542200f51500014181d2ec1612d', 'hz', 'raydan-1', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (31, '1d5836a0a639c2ec43b0e59e30ff35dc', 'dp', 'raydan-1', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (32, '06f08ad50ab221ed758692e0adac69df', 'hz', 'tridia', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (33, 'e98341173309c4d5c97bb9da725d0c44', 'dp', 'tridia', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (34, '9cdf3421a1bd7cf799d45d12f1987036', 'hz', 'hager', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (35, '18e203de4f5b12f017719071de387fd2', 'dp', 'hager', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (36, '4d631aa376b0fa37c8e2a79b648d0347', 'hz', 'ext-powell', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (37, 'c20388c57f045ba1afedac14ee07ed86', 'dp', 'ext-powell', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (38, '4403e34dfb145164587e1d517babbac7', 'hz', 'ext-penalty', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (39, '7f1d02f8af1b1f4431b9ca36f8a6fb4d', 'dp', 'ext-penalty', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (40, 'ac4ef563ee206abd71ecfc1d3a786886', 'hz', 'power', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (41, '4f0d082dc22bae5fa6c00a557c2cbc9d', 'dp', 'power', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (42, '3610b0230f3201dd275f7f399d5c0166', 'hz', 'indef', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (43, '1f3c8fbe0e1ad5d80b4d8fed3a3b0e40', 'dp', 'indef', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (44, '4626116aee0b2486ae81a79edd7318d7', 'hz', 'raydan-2', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (45, '9d991ea8ce24b312ccb1e9d0cc46a423', 'dp', 'raydan-2', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (46, '780547fc82ea2ca20e9aa76d25b6fbc2', 'hz', 'ext-beale', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (47, 'd008de3dbe9c20669c844a26e6c4a5ce', 'dp', 'ext-beale', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (48, '7aa6ab367297e6918f87bc596b5fd0c6', 'hz', 'dqdrtic', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (49, '360ff3ecdcf35e0f0219ee372d86e190', 'dp', 'dqdrtic', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (50, 'a267324809be2b90aa9ca999fcbb389e', 'hz', 'arwhead', 'standard', 1, 1, false, 'hager-zhang', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);
INSERT INTO public.jobs VALUES (51, '01181cc8620c6d97b4d0bfc7181fac91', 'dp', 'arwhead', 'standard', 1, 1, false, 'strong-wolfe(c1=0.01)', '24cdd15dc361fe70', 12, 10000, 1e-06, NULL, NULL);


INSERT INTO public.orch_version VALUES ('0001');


INSERT INTO public.outcomes VALUES (1, 'converged', 'The gradient''s norm is within the tolerance.', 1, 17, 37, 37, 0, 0.0002730209999999289, 0.00027749100001983606, 5.500000000001151, 7.90660955583581e-07, '56488df5e91143be', '2026-12-20 05:17:56.370331+00');
INSERT INTO public.outcomes VALUES (2, 'converged', 'The gradient''s norm is within the tolerance.', 1, 17, 37, 37, 0, 0.00022438999999963016, 0.00022797099995841563, 5.500000000001593, 7.698918847201992e-07, '56488df5e91143be', '2026-12-20 05:17:56.370331+00');
INSERT INTO public.outcomes VALUES (3, 'converged', 'The gradient''s norm is within the tolerance.', 1, 18, 37, 37, 0, 0.00023296399999983564, 0.0002389250000192078, 5.500000000000224, 4.4281088157769e-07, '56488df5e91143be', '2026-12-20 05:17:56.370331+00');
INSERT INTO public.outcomes VALUES (4, 'converged', 'The gradient''s norm is within the tolerance.', 1, 10, 21, 21, 0, 0.00016575400000018448, 0.00017176699998344702, 3.0877945925855827e-22, 2.9863417420633304e-10, '56488df5e91143be', '2026-12-20 05:17:56.458223+00');
INSERT INTO public.outcomes VALUES (5, 'converged', 'The gradient''s norm is within the tolerance.', 1, 10, 21, 21, 0, 0.0001771009999997908, 0.00018194000000448796, 5.832818053224403e-21, 1.29900323791699e-09, '56488df5e91143be', '2026-12-20 05:17:56.458223+00');
INSERT INTO public.outcomes VALUES (6, 'converged', 'The gradient''s norm is within the tolerance.', 1, 10, 21, 21, 0, 0.00025389400000008777, 0.0002597850000256585, 1.713000403803991e-20, 2.2265210922443432e-09, '56488df5e91143be', '2026-12-20 05:17:56.458223+00');
INSERT INTO public.outcomes VALUES (7, 'converged', 'The gradient''s norm is within the tolerance.', 1, 44, 55, 55, 0, 0.011305199000000155, 0.011326658000029965, -0.5138362931564897, 5.699598888659012e-07, '5be7027230e990e0', '2026-12-20 05:18:09.093633+00');
INSERT INTO public.outcomes VALUES (8, 'converged', 'The gradient''s norm is within the tolerance.', 1, 33, 118, 118, 0, 0.019141587999999654, 0.019886672000041017, -0.5138362931555609, 7.802311948537275e-07, '5be7027230e990e0', '2026-12-20 05:18:09.093633+00');
INSERT INTO public.outcomes VALUES (9, 'converged', 'The gradient''s norm is within the tolerance.', 1, 11, 13, 13, 0, 0.0035448300000000543, 0.00356197799999336, -0.5138362931565573, 7.681490522845493e-08, '5be7027230e990e0', '2026-12-20 05:18:09.093633+00');
INSERT INTO public.outcomes VALUES (13, 'converged', 'The gradient''s norm is within the tolerance.', 1, 94, 208, 208, 0, 0.005387917000000186, 0.005421302000002015, 1.3989237217142726e-16, 5.293465296765885e-07, '5be7027230e990e0', '2026-12-20 05:18:09.225074+00');
INSERT INTO public.outcomes VALUES (14, 'converged', 'The gradient''s norm is within the tolerance.', 1, 32, 213, 213, 0, 0.0012974249999997411, 0.0013275139999677776, 1.92493677806072e-16, 7.236071316436558e-08, '5be7027230e990e0', '2026-12-20 05:18:09.225074+00');
INSERT INTO public.outcomes VALUES (15, 'converged', 'The gradient''s norm is within the tolerance.', 1, 36, 51, 51, 0, 0.0021352199999999932, 0.0023071829999707916, 4.511043221847494e-15, 8.323586138209799e-07, '5be7027230e990e0', '2026-12-20 05:18:09.225074+00');
INSERT INTO public.outcomes VALUES (10, 'converged', 'The gradient''s norm is within the tolerance.', 1, 23, 31, 31, 0, 0.006208518000000218, 0.01827089200003229, 3.0536045544522524e-14, 6.58074480856138e-07, '5be7027230e990e0', '2026-12-20 05:18:09.424787+00');
INSERT INTO public.outcomes VALUES (11, 'converged', 'The gradient''s norm is within the tolerance.', 1, 12, 77, 77, 0, 0.009453659000000059, 0.013729986000043937, 3.52237643382806e-14, 7.6829553643449e-07, '5be7027230e990e0', '2026-12-20 05:18:09.424787+00');
INSERT INTO public.outcomes VALUES (12, 'converged', 'The gradient''s norm is within the tolerance.', 1, 8, 10, 10, 0, 0.0034518549999997816, 0.01173412600002166, 1.2609692707815722e-15, 1.4631221051095175e-07, '5be7027230e990e0', '2026-12-20 05:18:09.424787+00');
INSERT INTO public.outcomes VALUES (16, 'small_change', 'The change in f is within ftol.', 0, 33, 81, 81, 0, 0.0007939589999996777, 0.0008016669999619808, 8.672277096346003e-13, 1.0041185825252292e-06, 'cb0d0e634153262f', '2026-12-20 05:18:22.417316+00');
INSERT INTO public.outcomes VALUES (17, 'converged', 'The gradient''s norm is within the tolerance.', 1, 21, 58, 58, 0, 0.00041868500000008524, 0.00042462300001488984, 5.124710540384277e-17, 3.203510328736546e-07, 'cb0d0e634153262f', '2026-12-20 05:18:22.501025+00');
INSERT INTO public.outcomes VALUES (20, 'converged', 'The gradient''s norm is within the tolerance.', 1, 20, 43, 43, 0, 0.00030053399999996344, 0.0003071790000035435, 21.000000003038117, 6.047132931106373e-05, '8f7a70798eddc6d9', '2026-12-20 05:18:39.768139+00');
INSERT INTO public.outcomes VALUES (21, 'converged', 'The gradient''s norm is within the tolerance.', 1, 19, 39, 39, 0, 0.00022078000000025355, 0.0002255679999620952, 21.000000016923117, 9.864304475873701e-05, '8f7a70798eddc6d9', '2026-12-20 05:18:39.768139+00');
INSERT INTO public.outcomes VALUES (18, 'converged', 'The gradient''s norm is within the tolerance.', 1, 13, 29, 29, 0, 0.0002586400000001987, 0.0002652290000355606, 5.500000004327422, 4.8186764786281846e-05, '8f7a70798eddc6d9', '2026-12-20 05:18:39.87506+00');
INSERT INTO public.outcomes VALUES (19, 'converged', 'The gradient''s norm is within the tolerance.', 1, 12, 25, 25, 0, 0.00021300600000007108, 0.00023217399996156018, 5.500000011316098, 5.657672646370149e-05, '8f7a70798eddc6d9', '2026-12-20 05:18:39.87506+00');
INSERT INTO public.outcomes VALUES (22, 'line_search_failed', 'SciPy stopped: Desired error not necessarily achieved due to precision loss.', 0, 1, 16, 16, 0, 0.006338250000000212, 0.006349027999988266, 1060.6873460628353, 12.331878988777847, '0d679c25f9e973a1', '2026-12-20 05:18:57.773798+00');
INSERT INTO public.outcomes VALUES (23, 'converged', 'The gradient''s norm is within the tolerance.', 1, 3, 7, 7, 0, 0.0002724970000000937, 0.00028908899997759363, 1000.0000000000005, 9.641690626222914e-07, '0d679c25f9e973a1', '2026-12-20 05:18:57.859513+00');
INSERT INTO public.outcomes VALUES (24, 'converged', '', 1, 12, 30, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-20 05:19:08.027633+00');
INSERT INTO public.outcomes VALUES (25, 'error', 'Imported as a failure. Its status was ''failed''.', 0, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-20 05:19:08.027633+00');
INSERT INTO public.outcomes VALUES (26, 'converged', '', 1, 14, 29, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-20 05:19:08.027633+00');
INSERT INTO public.outcomes VALUES (27, 'converged', '', 1, 10, 21, NULL, NULL, NULL, NULL, NULL, NULL, NULL, '2026-12-20 05:19:08.027633+00');
INSERT INTO public.outcomes VALUES (28, 'converged', 'The gradient''s norm is within the tolerance.', 1, 24, 51, 51, 0, 0.0003452199999998129, 0.00035119300002861564, 2.724635195350151e-15, 9.902830960784039e-07, 'a7f4828f7df9dc09', '2026-12-20 05:19:34.812505+00');
INSERT INTO public.outcomes VALUES (29, 'converged', 'The gradient''s norm is within the tolerance.', 1, 36, 87, 87, 0, 0.0005724130000004379, 0.000578800000027968, 1.1508481160740614e-12, 9.59541740358674e-07, 'a7f4828f7df9dc09', '2026-12-20 05:19:34.812505+00');
INSERT INTO public.outcomes VALUES (30, 'converged', 'The gradient''s norm is within the tolerance.', 1, 20, 41, 41, 0, 0.0002719310000003361, 0.00028110699997796473, 7.8000000000002085, 4.4626748125583704e-07, 'a7f4828f7df9dc09', '2026-12-20 05:19:36.164518+00');
INSERT INTO public.outcomes VALUES (31, 'converged', 'The gradient''s norm is within the tolerance.', 1, 30, 63, 63, 0, 0.000540820999999525, 0.0005461789999685607, 7.800000000001062, 9.260117745323124e-07, 'a7f4828f7df9dc09', '2026-12-20 05:19:36.164518+00');
INSERT INTO public.outcomes VALUES (32, 'converged', 'The gradient''s norm is within the tolerance.', 1, 12, 25, 25, 0, 0.00018526500000071167, 0.00018967500000144355, 9.673252902545492e-20, 5.856295082457684e-09, 'a7f4828f7df9dc09', '2026-12-20 05:19:37.317611+00');
INSERT INTO public.outcomes VALUES (33, 'converged', 'The gradient''s norm is within the tolerance.', 1, 190, 381, 381, 0, 0.002499732000000421, 0.002513232000012522, 1.0363033252958581e-13, 9.890576103728715e-07, 'a7f4828f7df9dc09', '2026-12-20 05:19:37.317611+00');


INSERT INTO public.provenance VALUES ('56488df5e91143be', 'vm/0', 'vm', 'Intel(R) Xeon(R) Processor @ 2.00GHz', 'Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36', '{"python": "3.11.7", "libc": "glibc 2.36", "cg-orch": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "llvmlite": "0.50.0", "scipy": "1.17.1", "pycgdescent": "0.12.1", "distributed": "2026.11.0"}', '24cdd15dc361fe70', 'orch submit --name formula --problems raydan-1,tridia --dims 10 --define ''mine(t=0.1) = max(0, HS - t*(g@s)/(d@y))'' --define ''ttprp(restart=2) = HZ*sign; HZ = PRP/restart; sign = 2'' --methods mine,ttprp,hz --workers 1');
INSERT INTO public.provenance VALUES ('5be7027230e990e0', 'vm/0', 'vm', 'Intel(R) Xeon(R) Processor @ 2.00GHz', 'Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36', '{"python": "3.11.7", "libc": "glibc 2.36", "cg-orch": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "llvmlite": "0.50.0", "scipy": "1.17.1", "pycgdescent": "0.12.1", "distributed": "2026.11.0"}', '24cdd15dc361fe70', 'orch submit --name plugin --plugin solver.py --plugin problem.py --dims 10 --methods spectral,damped-prp,lbfgs --workers 1');
INSERT INTO public.provenance VALUES ('cb0d0e634153262f', 'vm/0', 'vm', 'Intel(R) Xeon(R) Processor @ 2.00GHz', 'Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36', '{"python": "3.11.7", "libc": "glibc 2.36", "cg-orch": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "llvmlite": "0.50.0", "scipy": "1.17.1", "pycgdescent": "0.12.1", "distributed": "2026.11.0"}', '24cdd15dc361fe70', 'orch submit --name traced --problems ext-rosenbrock --dims 4 --methods dp,prp+ --trace --ftol 1e-14 --workers 1');
INSERT INTO public.provenance VALUES ('8f7a70798eddc6d9', 'vm/0', 'vm', 'Intel(R) Xeon(R) Processor @ 2.00GHz', 'Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36', '{"python": "3.11.7", "libc": "glibc 2.36", "cg-orch": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "llvmlite": "0.50.0", "scipy": "1.17.1", "pycgdescent": "0.12.1", "distributed": "2026.11.0"}', '24cdd15dc361fe70', 'orch submit --problems raydan-1 --dims 10,20 --methods fr,hz --gtol 1e-4 --workers 1');
INSERT INTO public.provenance VALUES ('0d679c25f9e973a1', 'vm/0', 'vm', 'Intel(R) Xeon(R) Processor @ 2.00GHz', 'Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36', '{"python": "3.11.7", "libc": "glibc 2.36", "cg-orch": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "llvmlite": "0.50.0", "scipy": "1.17.1", "pycgdescent": "0.12.1", "distributed": "2026.11.0"}', '24cdd15dc361fe70', 'orch submit --name baselines --problems raydan-2 --dims 1000 --methods scipy-cg,hz --workers 1');
INSERT INTO public.provenance VALUES ('a7f4828f7df9dc09', 'vm/0', 'vm', 'Intel(R) Xeon(R) Processor @ 2.00GHz', 'Linux-6.18.44-fc-v3296-x86_64-with-glibc2.36', '{"python": "3.11.7", "libc": "glibc 2.36", "cg-orch": "0.1.0", "numpy": "2.4.6", "numba": "0.68.1", "llvmlite": "0.50.0", "scipy": "1.17.1", "pycgdescent": "0.12.1", "distributed": "2026.11.0"}', '24cdd15dc361fe70', 'orch submit --name half --problems ext-rosenbrock,raydan-1,tridia,hager,ext-powell,ext-penalty,power,indef,raydan-2,ext-beale,dqdrtic,arwhead --dims 12 --methods hz,dp --workers 1');


INSERT INTO public.sources VALUES (1, 0, '8ee21b9d8f4dad53', 'formula', 'mine', 'mine(t=0.1) = max(0, HS - t*(g@s)/(d@y))');
INSERT INTO public.sources VALUES (1, 1, '1e8c5d90973711ed', 'formula', 'ttprp', 'ttprp(restart=2) = HZ*sign; HZ = PRP/restart; sign = 2');
INSERT INTO public.sources VALUES (2, 0, '38d745623ab360e8', 'plugin', 'solver.py', '"""A whole solver, a CG method and a line search.

orch check examples/plugin_solver.py
orch submit --plugin examples/plugin_solver.py --suite andrei --methods spectral,damped-prp,hz
"""

from collections import deque

from solvers import Direction, line_search, method, solver


@solver("spectral", vectors=6, cite="Barzilai and Borwein (1988); Raydan (1997)", requires="memory >= 1")
def spectral(run, memory: int = 10):
    """Gradient steps of length s.s/s.y, halved until f is below the largest of its recent values."""
    x = run.x0
    f, g = run.value_and_gradient(x)
    recent, step = deque([f], maxlen=memory), 1 / abs(g).max()
    while step > 0:  # `run` ends the solve when the stopping rule is met
        trial = x - step * g
        f, new_g = run.value_and_gradient(trial)
        if f <= max(recent) - 1e-4 * step * (g @ g):
            run.accept(trial, f, new_g, step)
            s, y = trial - x, new_g - g
            x, g, step = trial, new_g, (s @ s) / (s @ y) if s @ y > 0 else 1.0
            recent.append(f)
        else:
            step /= 2
    return "The step fell to zero."


@line_search("bisection", requires="0 < c1 < c2 < 1")
def bisection(ray, c1=1e-4, c2=0.1):
    """Doubling, then halving, to a step that meets the strong Wolfe conditions."""
    low, high, alpha = 0.0, None, ray.guess
    for _ in range(100):
        f, slope = ray.evaluate(alpha)
        if f > ray.f0 + c1 * alpha * ray.slope0 or slope > -c2 * ray.slope0:
            high = alpha
        elif slope < c2 * ray.slope0:
            low = alpha
        else:
            return alpha
        alpha = 2 * alpha if high is None else (low + high) / 2
    return None


@method("damped-prp", search="bisection", requires="0 < keep <= 1")
def damped_prp(p, keep=0.95):
    """A fraction of PRP+, with g scaled so that g.dn = -|g|^2."""
    beta = keep * max(0.0, p.gy / p.gpgp)
    return Direction(g=-1 - beta * p.gd / p.gg, d=beta)
');
INSERT INTO public.sources VALUES (2, 1, '60253d1e38806363', 'plugin', 'problem.py', '"""Two problems in plain NumPy, and a suite of them.

orch check examples/plugin_problem.py
orch submit --plugin examples/plugin_problem.py --dims 100
"""

import numpy as np

from solvers import problem, suite


@problem("springs", start=0.0, min_dim=2)
def springs(x):
    """A loaded chain of stiffening springs between two walls: sum(e^2/2 + e^4/4) - mean(x), e = diff(x)."""
    stretch = np.diff(x, prepend=0.0, append=0.0)
    tension = stretch + stretch**3
    return np.sum(stretch**2 / 2 + stretch**4 / 4) - x.mean(), -np.diff(tension) - 1 / x.size


HOURS = np.linspace(0.0, 4.0, 9)
MEASURED = 3.0 * np.exp(-0.7 * HOURS)


@problem("decay-fit", start=[1.0, 0.1], fixed_dim=2, minimum=0.0)
def decay_fit(x):
    """The least-squares fit of a exp(-b t) to nine points, with x = (a, b)."""
    shape = np.exp(-x[1] * HOURS)
    residual = x[0] * shape - MEASURED
    return residual @ residual, 2 * np.array([residual @ shape, -x[0] * residual @ (HOURS * shape)])


@suite("workshop")
def workshop():
    """Both of these, and one of the built-in problems."""
    return ["springs", "decay-fit", "ext-rosenbrock"]
');


INSERT INTO public.traces VALUES (16, 0, 1, 1, 48.39999999999999, 329.3246422604904, 0);
INSERT INTO public.traces VALUES (16, 1, 4, 4, 8.256211795028033, 2.531986927544178, 0.0007885545823642045);
INSERT INTO public.traces VALUES (16, 2, 6, 6, 8.104746869803906, 17.59309354459891, 0.04787937084302481);
INSERT INTO public.traces VALUES (16, 3, 9, 9, 7.234168280688089, 32.29486623032754, 0.004513081456436855);
INSERT INTO public.traces VALUES (16, 4, 11, 11, 6.539004343563201, 2.8448697384636032, 0.0013792002035497972);
INSERT INTO public.traces VALUES (16, 5, 13, 13, 6.475834363481286, 8.94714403477731, 0.01564953136687712);
INSERT INTO public.traces VALUES (16, 6, 17, 17, 5.3449522657044355, 20.860963897276793, 0.019515954950169327);
INSERT INTO public.traces VALUES (16, 7, 19, 19, 4.842354376637285, 3.7433512021008024, 0.0024796766554839806);
INSERT INTO public.traces VALUES (16, 8, 21, 21, 4.794243048904181, 5.130191684364061, 0.006952151662895486);
INSERT INTO public.traces VALUES (16, 9, 24, 24, 3.5127351886108245, 12.859221045743999, 0.06343136550004057);
INSERT INTO public.traces VALUES (16, 10, 29, 29, 0.9517460396086027, 2.0645726899728065, 0.04868961904707185);
INSERT INTO public.traces VALUES (16, 11, 31, 31, 0.9308236883099964, 2.7440832013467635, 0.00994609034483205);
INSERT INTO public.traces VALUES (16, 12, 34, 34, 0.7241037525816458, 5.79762713885045, 0.04111510633132756);
INSERT INTO public.traces VALUES (16, 13, 36, 36, 0.632073408920552, 2.6035656570946735, 0.005472680340222923);
INSERT INTO public.traces VALUES (16, 14, 38, 38, 0.6186199312736643, 1.399058268221958, 0.003947126034373421);
INSERT INTO public.traces VALUES (16, 15, 41, 41, 0.5264211702849574, 12.719052570818674, 0.18317346635015166);
INSERT INTO public.traces VALUES (16, 16, 43, 43, 0.1924068236656793, 2.8921792023951514, 0.002509952426746875);
INSERT INTO public.traces VALUES (16, 17, 45, 45, 0.18512298077427375, 0.5099933979882033, 0.0017466370944618408);
INSERT INTO public.traces VALUES (16, 18, 48, 48, 0.14711918581871222, 4.968268166773821, 0.24680200603969973);
INSERT INTO public.traces VALUES (16, 19, 51, 51, 0.0714840921396167, 6.923610086481757, 0.006204716597692235);
INSERT INTO public.traces VALUES (16, 20, 53, 53, 0.041332560836353546, 0.20898780802457664, 0.0012674373063075934);
INSERT INTO public.traces VALUES (16, 21, 55, 55, 0.04065025635030421, 1.0011551165074684, 0.030986317694120014);
INSERT INTO public.traces VALUES (16, 22, 57, 57, 0.01083479895977119, 2.981333871364349, 0.053791120261474715);
INSERT INTO public.traces VALUES (16, 23, 59, 59, 0.005945158342198503, 0.07613790047395341, 0.0011043617327545399);
INSERT INTO public.traces VALUES (16, 24, 61, 61, 0.0059152348899491666, 0.22036667561357548, 0.010290810499789148);
INSERT INTO public.traces VALUES (16, 25, 65, 65, 0.0016520699520696134, 1.7725181097382048, 0.2358091594286185);
INSERT INTO public.traces VALUES (16, 26, 67, 67, 3.6486134050304524e-05, 0.023245676496264554, 0.0010304312081337269);
INSERT INTO public.traces VALUES (16, 27, 69, 69, 3.619908008802357e-05, 0.005549150451872927, 0.0010628791788098956);
INSERT INTO public.traces VALUES (16, 28, 71, 71, 3.036682485253282e-05, 0.09828050834673306, 0.38110923805359803);
INSERT INTO public.traces VALUES (16, 29, 73, 73, 2.555807771212228e-07, 0.015001891768469201, 0.006168773159061357);
INSERT INTO public.traces VALUES (16, 30, 75, 75, 1.4312537119673e-07, 0.00033826680140511267, 0.0009993481548184711);
INSERT INTO public.traces VALUES (16, 31, 77, 77, 6.854509902043077e-09, 0.0036104279004391436, 2.3789091617326146);
INSERT INTO public.traces VALUES (16, 32, 79, 79, 8.688367191397124e-13, 1.488061425232373e-06, 0.0010474175164997363);
INSERT INTO public.traces VALUES (16, 33, 81, 81, 8.672277096346003e-13, 1.0041185825252292e-06, 0.0014532719326944099);
INSERT INTO public.traces VALUES (17, 0, 1, 1, 48.39999999999999, 329.3246422604904, 0);
INSERT INTO public.traces VALUES (17, 1, 4, 4, 8.256211795028033, 2.531986927544178, 0.0007885545823642045);
INSERT INTO public.traces VALUES (17, 2, 6, 6, 7.699026043161066, 27.749763269256114, 0.15417650857111048);
INSERT INTO public.traces VALUES (17, 3, 8, 8, 7.187983130843708, 36.44650826667165, 0.0012455500213608092);
INSERT INTO public.traces VALUES (17, 4, 14, 14, 3.6058533916514914, 11.170716872512957, 0.007399596472071992);
INSERT INTO public.traces VALUES (17, 5, 17, 17, 3.3634643974225535, 3.3444505055819067, 0.003969114144019777);
INSERT INTO public.traces VALUES (17, 6, 20, 20, 2.6657269199102895, 9.287154417289193, 0.08247953560291113);
INSERT INTO public.traces VALUES (17, 7, 22, 22, 2.398833747175352, 12.199383554801441, 0.005064811517887697);
INSERT INTO public.traces VALUES (17, 8, 26, 26, 0.7604079202129805, 3.828949497887306, 0.0330142695716447);
INSERT INTO public.traces VALUES (17, 9, 28, 28, 0.7348344255351363, 1.436148217951025, 0.003495589894897599);
INSERT INTO public.traces VALUES (17, 10, 32, 32, 0.5119328275855097, 6.170676442268494, 0.15377998706871168);
INSERT INTO public.traces VALUES (17, 11, 36, 36, 0.280169970761357, 8.421527532908502, 0.010835928764408427);
INSERT INTO public.traces VALUES (17, 12, 38, 38, 0.19824143742655792, 1.3404460189572556, 0.0023137265685854876);
INSERT INTO public.traces VALUES (17, 13, 41, 41, 0.11391904081166912, 4.652233552855509, 0.06848582710873408);
INSERT INTO public.traces VALUES (17, 14, 43, 43, 0.054168740067258615, 6.34743281723925, 0.005294368979356991);
INSERT INTO public.traces VALUES (17, 15, 45, 45, 0.023572040738916427, 0.7430302226553972, 0.0015579210370767216);
INSERT INTO public.traces VALUES (17, 16, 48, 48, 0.009356753839526787, 2.2157474357050435, 0.04238381429554063);
INSERT INTO public.traces VALUES (17, 17, 50, 50, 0.000512384450575289, 1.01338489030435, 0.0043711021885616515);
INSERT INTO public.traces VALUES (17, 18, 52, 52, 7.560314796231347e-07, 0.0013645953543195938, 0.000997764287801898);
INSERT INTO public.traces VALUES (17, 19, 54, 54, 6.094367374514963e-09, 0.0034878274416784804, 2.488759196700325);
INSERT INTO public.traces VALUES (17, 20, 56, 56, 9.678910125154466e-12, 3.910897081261485e-06, 0.0010002725328857086);
INSERT INTO public.traces VALUES (17, 21, 58, 58, 5.124710540384277e-17, 3.203510328736546e-07, 1.2656217566843186);


SELECT pg_catalog.setval('public.experiments_id_seq', 7, true);


SELECT pg_catalog.setval('public.jobs_id_seq', 51, true);


ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_job_id_experiment_id_key UNIQUE (job_id, experiment_id);


ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_pkey PRIMARY KEY (experiment_id, ordinal);


ALTER TABLE ONLY public.experiments
    ADD CONSTRAINT experiments_name_key UNIQUE (name);


ALTER TABLE ONLY public.experiments
    ADD CONSTRAINT experiments_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.heartbeats
    ADD CONSTRAINT heartbeats_pkey PRIMARY KEY (experiment_id, worker);


ALTER TABLE ONLY public.identity
    ADD CONSTRAINT identity_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_key_attempt_key UNIQUE (key, attempt);


ALTER TABLE ONLY public.jobs
    ADD CONSTRAINT jobs_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.orch_version
    ADD CONSTRAINT orch_version_pkc PRIMARY KEY (version_num);


ALTER TABLE ONLY public.outcomes
    ADD CONSTRAINT outcomes_pkey PRIMARY KEY (job_id);


ALTER TABLE ONLY public.provenance
    ADD CONSTRAINT provenance_pkey PRIMARY KEY (id);


ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_pkey PRIMARY KEY (experiment_id, ordinal);


ALTER TABLE ONLY public.traces
    ADD CONSTRAINT traces_pkey PRIMARY KEY (job_id, k);


ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES public.experiments(id) ON DELETE CASCADE;


ALTER TABLE ONLY public.experiment_jobs
    ADD CONSTRAINT experiment_jobs_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;


ALTER TABLE ONLY public.heartbeats
    ADD CONSTRAINT heartbeats_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES public.experiments(id) ON DELETE CASCADE;


ALTER TABLE ONLY public.outcomes
    ADD CONSTRAINT outcomes_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.jobs(id) ON DELETE CASCADE;


ALTER TABLE ONLY public.outcomes
    ADD CONSTRAINT outcomes_provenance_id_fkey FOREIGN KEY (provenance_id) REFERENCES public.provenance(id);


ALTER TABLE ONLY public.sources
    ADD CONSTRAINT sources_experiment_id_fkey FOREIGN KEY (experiment_id) REFERENCES public.experiments(id) ON DELETE CASCADE;


ALTER TABLE ONLY public.traces
    ADD CONSTRAINT traces_job_id_fkey FOREIGN KEY (job_id) REFERENCES public.outcomes(job_id) ON DELETE CASCADE;
