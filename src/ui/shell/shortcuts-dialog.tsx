import { useActionList } from '../kit/actions';
import { Dialog } from '../kit/dialog';
import { Keys } from '../kit/keys';
import styles from './shell.module.css';

export default function ShortcutsDialog() {
  const bound = useActionList((state) => state.actions).filter(({ keys }) => keys?.length);
  const groups = [...new Set(bound.map(({ group }) => group))];
  return (
    <Dialog title="Keyboard shortcuts" size="medium">
      {/* biome-ignore lint/a11y/noNoninteractiveTabindex: it holds no control, and must scroll from the keyboard */}
      <div className={styles.shortcuts} tabIndex={0}>
        {groups.map((name) => (
          <section key={name}>
            <h3>{name}</h3>
            <dl>
              {bound
                .filter(({ group }) => group === name)
                .map(({ title, keys }) => (
                  <div key={title}>
                    <dt>{title.replace(/…$/, '')}</dt>
                    <dd>
                      {keys?.map((each) => (
                        <Keys key={each} keys={each} />
                      ))}
                    </dd>
                  </div>
                ))}
            </dl>
          </section>
        ))}
      </div>
    </Dialog>
  );
}
